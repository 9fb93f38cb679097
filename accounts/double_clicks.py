"""A form that is sent twice acts once, and two edits never overlap.

Django masks the CSRF token anew for each page, so two posts that are the same byte for byte came from one page.
The second waits for the first, and is given its answer.
"""

import hashlib
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.contrib.messages.storage.base import BaseStorage
from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.crypto import salted_hmac

from accounts.models import LastPost, Turn
from accounts.transport import Handler
from contacts.access import ROLES, StaffRequest, rule_of
from core.containment import contained
from core.merging import OPENED_WITH

REMEMBERED = timedelta(seconds=15)
PATIENCE = 4  # seconds; after that the first post's process is taken for dead, since an alert may be waiting


class OncePerPost:
    """It comes after the access rules, so it sees only what a signed-in person may do."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        with ExitStack() as turn:
            request.turn = turn  # type: ignore[attr-defined]
            response = self.get_response(request)
            if digest := getattr(request, "post_digest", ""):
                _remember(request, digest, response)
            return response

    def process_view(self, request: StaffRequest, view: Callable[..., Any], *_: object) -> HttpResponse | None:
        if request.method != "POST" or rule_of(view) not in ROLES or "HX-Request" in request.headers:
            return None
        if "csrfmiddlewaretoken" not in request.POST:
            return None
        digest = _digest(request)
        request.turn.enter_context(_turn("edit" if OPENED_WITH in request.POST else digest))  # type: ignore[attr-defined]
        same = LastPost.objects.filter(person=request.user.pk, digest=digest, at__gt=timezone.now() - REMEMBERED)
        first = same.first()
        if first and first.location:
            waiting = _notices(request)
            for level, text in (notice for notice in first.notices if notice not in waiting):
                messages.add_message(request, level, text)
            return HttpResponseRedirect(first.location)
        request.post_digest, request.is_repeat = digest, first is not None  # type: ignore[attr-defined]
        return None


def is_repeat(request: HttpRequest) -> bool:
    """For a view that answers with a page or a file. Only a redirect can be given again, so such a view runs twice."""
    return bool(getattr(request, "is_repeat", False))


def _digest(request: StaffRequest) -> str:
    digest = hashlib.sha256(repr([request.user.pk, request.get_full_path(), *request.POST.lists()]).encode())
    for _name, files in request.FILES.lists():
        for file in files:
            for chunk in file.chunks():
                digest.update(chunk)
            file.seek(0)
    # The post may hold a password, so the digest that is stored needs the secret key.
    return salted_hmac("double click", digest.digest(), algorithm="sha256").hexdigest()


@contextmanager
def _turn(key: str) -> Iterator[None]:
    """A row, and not a transaction, because a slow form must not hold a lock that an alert needs."""
    deadline = time.monotonic() + PATIENCE
    while not _take(key) and time.monotonic() < deadline:
        time.sleep(0.02)
    try:
        yield
    finally:
        with contained("Ending a turn"):
            Turn.objects.filter(key=key).delete()


def _take(key: str) -> bool:
    try:
        return Turn.objects.get_or_create(key=key)[1]
    except IntegrityError:  # another post took the turn and gave it up while we asked
        return False


def _remember(request: HttpRequest, digest: str, response: HttpResponseBase) -> None:
    if not request.user.is_authenticated or response.status_code >= 400:
        return
    location = response.get("Location") or ""
    answer = {"digest": digest, "at": timezone.now(), "location": location, "notices": _notices(request)}
    with contained("Remembering a post"):  # it has been carried out, and must not look as if it had failed
        LastPost.objects.update_or_create(person=request.user.pk, defaults=answer)


def _notices(request: HttpRequest) -> list[list[Any]]:
    """The messages that wait for the next page. A browser drops the first answer, and the cookie that holds them."""
    storage = messages.get_messages(request)
    if not isinstance(storage, BaseStorage) or storage.used:
        return []
    waiting = [[message.level, str(message)] for message in storage]
    storage.used = False
    return waiting
