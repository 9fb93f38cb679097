"""The routes that a browser calls. They use no cookie, and write nothing about the caller to any log."""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.db import Error as DatabaseFailure
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe

from contacts.access import public
from contacts.models import Country
from dispatch import web_push
from dispatch.releasing.holds import rehearsals_held
from dispatch.web_push import Refused, Result, Subscription
from publish.push import audience, limits, subscribing, wording

Given = dict[str, Any]
_TEST_LIFE = 60  # seconds, so that "there is no tsunami" cannot come late


def _answer(content: Given, status: int = 200, retry_after: int = 0) -> JsonResponse:
    response = JsonResponse(content, status=status, headers={"Cache-Control": "no-store"})
    if retry_after:
        response["Retry-After"] = str(retry_after)
    response._has_been_logged = True  # type: ignore[attr-defined]
    return response


def _refusal(cause: object, status: int, retry_after: int = 0) -> JsonResponse:
    return _answer({"detail": str(cause)}, status, retry_after)


def _posted(view: Callable[[Given, Country], JsonResponse]) -> Callable[[HttpRequest], JsonResponse]:
    """Apply the limits, cheapest first, and give the view the JSON in the caller's language."""

    @wraps(view)
    def guarded(request: HttpRequest) -> JsonResponse:
        length = str(request.META.get("CONTENT_LENGTH") or "")
        if length.isdecimal() and int(length) > limits.MOST_BYTES:
            return _refusal(_("The request is larger than 16 KB."), 413)
        try:
            if not limits.has_room():
                return _refusal(wording.BUSY, 503, 10)
            if not limits.FROM_ONE_ADDRESS.take(limits.network(request.META.get("REMOTE_ADDR", ""))):
                return _refusal(wording.BUSY, 429, 60)
            given, country = _read(request.body), Country.current()
            with country.localised(subscribing.language_of(given, country)):
                return view(given, country)
        except Refused as refusal:
            return _refusal(refusal, 400)
        except Country.DoesNotExist:
            return _refusal(wording.OFF, 404)
        except (limits.Busy, DatabaseFailure):
            return _refusal(wording.BUSY, 503, 10)

    return public(csrf_exempt(require_POST(guarded)))


def _read(body: bytes) -> Given:
    try:
        given = json.loads(body)
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict):
        raise Refused(_("The request is not a JSON object."))
    return given


@public
@require_safe
def key(request: HttpRequest) -> JsonResponse:
    try:
        return _answer({"key": web_push.public_key()}) if web_push.is_on() else _refusal(wording.OFF, 404)
    except DatabaseFailure:
        return _refusal(wording.BUSY, 503, 10)


@_posted
def subscribe(given: Given, country: Country) -> JsonResponse:
    if not web_push.is_on():
        return _refusal(wording.OFF, 404)
    try:
        kept = subscribing.subscribe(given, country)
    except subscribing.Full:
        return _refusal(wording.FULL, 507)
    zones = sorted(audience.unpacked(kept.zones))
    return _answer({"zones": zones, "language": kept.language, "drills": kept.drills}, 201)


@_posted
def leave(given: Given, country: Country) -> JsonResponse:
    """It works while push is off too."""
    if subscriber := subscribing.find(given):
        subscribing.remove(subscriber)
    return _answer({})


@_posted
def send_test(given: Given, country: Country) -> JsonResponse:
    if not web_push.is_on():
        return _refusal(wording.OFF, 404)
    if (subscriber := subscribing.find(given)) is None:
        return _refusal(_("This browser is not subscribed."), 404)
    if rehearsals_held():  # the test says that there is no tsunami
        return _refusal(wording.NO_TEST, 409)
    if not limits.TESTS_OF_ONE.take(subscriber.endpoint):
        return _refusal(wording.TOO_MANY_TESTS, 429, 60)
    if not limits.TESTS.take() or not limits.testing.acquire(blocking=False):
        return _refusal(wording.BUSY, 503, 10)
    try:
        subscription = Subscription(subscriber.endpoint, subscriber.p256dh, subscriber.auth)
        payload = wording.trial_payload(subscribing.language_of({"language": subscriber.language}, country))
        outcome = web_push.Client.current().send(subscription, payload, ttl=_TEST_LIFE, topic=wording.TEST)
    finally:
        limits.testing.release()
    if outcome.result is Result.ACCEPTED:
        return _answer({}, 202)
    if outcome.result is Result.GONE:
        subscribing.remove(subscriber)
    cause = {"detail": str(wording.NOT_SENT), "cause": outcome.error}
    return _answer(cause, 410 if outcome.result is Result.GONE else 502)
