"""Middleware for the content security policy, and for allowing plain HTTP on the server itself."""

from collections.abc import Callable

from django.http import HttpRequest
from django.http.request import split_domain_port
from django.http.response import HttpResponseBase

Handler = Callable[[HttpRequest], HttpResponseBase]

# No header can forge this key, because a header's key begins with HTTP_.
LOOPBACK_MARK = "twfp.loopback"
LOOPBACK_HOSTS = {"localhost", "127.0.0.1", "[::1]"}

POLICY = (
    "default-src 'self'; script-src 'self'; style-src 'self'; img-src 'self' data:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
PDF_POLICY = POLICY.replace("object-src 'none'", "object-src 'self'")  # browsers show a PDF as an object


def content_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        is_pdf = response.get("Content-Type") == "application/pdf"
        response.setdefault("Content-Security-Policy", PDF_POLICY if is_pdf else POLICY)
        return response

    return middleware


def plain_loopback(get_response: Handler) -> Handler:
    """Keeps a console on the server itself working when the proxy, its certificate or the internet is down.

    Django's redirect to HTTPS runs between this and `true_scheme`, and treats a request with LOOPBACK_MARK as secure.
    It goes by the name asked for and not by the caller's address, which in a container is the bridge's.
    """

    def middleware(request: HttpRequest) -> HttpResponseBase:
        host, _port = split_domain_port(request.META.get("HTTP_HOST", ""))
        if request.is_secure() or host not in LOOPBACK_HOSTS:
            return get_response(request)
        request.META[LOOPBACK_MARK] = "yes"
        response = get_response(request)
        for cookie in response.cookies.values():
            cookie["secure"] = ""
        return response

    return middleware


def true_scheme(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        request.META.pop(LOOPBACK_MARK, None)
        return get_response(request)

    return middleware
