"""Middleware for refusals: an unknown host name, an oversize request, and the API's error responses."""

from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from accounts import limits
from accounts.tokens import has_token
from accounts.transport import Handler
from contacts.access import Rule, rule_of


class RefuseEarly:
    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        try:
            request.get_host()
        except DisallowedHost:
            return render(request, "accounts/unknown_host.html", status=400)
        response = self.get_response(request)
        if request.path_info.startswith("/api/"):
            response = _for_a_program(request, response)
        if response.status_code == 429:
            response.setdefault("Retry-After", "60")
        return response

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: object) -> HttpResponse | None:
        # The web server states the length of a chunked body too.
        length = request.META.get("CONTENT_LENGTH") or ""
        size = int(length) if str(length).isdecimal() else 0
        rule = rule_of(view)
        if rule is Rule.TOKEN:
            refusal = {"detail": f"The request is over the limit of {limits.API_BODY // limits.MEGABYTE} MB."}
            return JsonResponse(refusal, status=413) if size > limits.API_BODY else None
        limit = limits.PUBLIC_BODY if rule is Rule.PUBLIC else limits.STAFF_BODY
        if size > limit:
            return render(request, "accounts/too_large.html", {"size": size, "limit": limit}, status=413)
        return None


def _for_a_program(request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
    """Under the API, answer an unknown path or method in JSON, and with 401 if there is no valid token."""
    if response.status_code in (404, 405) and "json" not in response["Content-Type"]:
        status = HTTPStatus(response.status_code if has_token(request) else 401)
        allow = {"Allow": response["Allow"]} if status == 405 else {}
        response = JsonResponse({"detail": status.phrase}, status=status, headers=allow)
    if response.status_code == 401:
        response["WWW-Authenticate"] = "Bearer"
    return response
