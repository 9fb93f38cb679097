from django.db import Error as DatabaseFailure
from django.http import HttpRequest, JsonResponse
from django.http.response import HttpResponseBase
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.transport import Handler
from contacts.access import public
from core import workers
from operations import stalls


@public
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    try:
        database, worker, stalled = True, workers.alive(), stalls.found()
    except DatabaseFailure:
        database, worker, stalled = False, False, []
    answer = {"database": database, "worker": worker} | ({"stalled": stalled} if stalled else {})
    return JsonResponse(answer, status=200 if worker and not stalled else 503)


def at_any_address(get_response: Handler) -> Handler:
    """Middleware that serves /healthz on any host name, since monitors and load balancers use the machine's address."""

    def handle(request: HttpRequest) -> HttpResponseBase:
        if request.path_info == "/healthz":
            request.META["HTTP_HOST"] = "localhost"
        return get_response(request)

    return handle
