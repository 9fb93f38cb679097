from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.middleware.security import SecurityMiddleware
from django.urls import Resolver404, ResolverMatch, resolve

from accounts.transport import Handler, content_policy, plain_loopback, true_scheme


def public_route(path: str) -> ResolverMatch | None:
    try:
        return resolve(path, "publish.urls") if path.startswith(("/status/", "/cap/")) else None
    except Resolver404:
        return None


def serve_the_public(get_response: Handler) -> Handler:
    """Serve the status page and feeds with only the security middleware, skipping the rest. List it first."""

    def answer(request: HttpRequest) -> HttpResponseBase:
        assert request.resolver_match
        response: HttpResponseBase = request.resolver_match.func(request, **request.resolver_match.kwargs)
        return response

    guarded = content_policy(plain_loopback(SecurityMiddleware(true_scheme(answer))))  # type: ignore[arg-type]

    def handle(request: HttpRequest) -> HttpResponseBase:
        request.resolver_match = public_route(request.path_info)
        return guarded(request) if request.resolver_match else get_response(request)

    return handle
