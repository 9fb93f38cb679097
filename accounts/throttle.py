"""Limits on guessing passwords and codes, designed so that a stranger cannot lock the duty officer out.

A browser in which any member of staff has signed in carries a signed cookie, and has its own limits, which
strangers cannot use up. That holds even where a proxy gives everyone the same address.
"""

import ipaddress
import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.digests import digest
from accounts.models import Attempt
from contacts.country import in_main_language
from contacts.models import Staff
from core.times import CLOCKS_MAY_DIFFER
from logbook.log import record

WINDOW = timedelta(minutes=15)
# Failures allowed in one window.
KNOWN_BROWSER = 10
NAME_AT_ADDRESS = 5
ADDRESS = 30
NAME = {"password": 50, "code": 5}  # a code has only six digits

COOKIE_LIFE = timedelta(days=400)
MOST_REMEMBERED = 30


class Throttled(Exception):
    def __init__(self, wait: timedelta) -> None:
        self.minutes = max(1, math.ceil(wait / timedelta(minutes=1)))


def _cookie() -> str:
    return f"{settings.SESSION_COOKIE_NAME}_known"


def _earlier_users(request: HttpRequest) -> list[int]:
    return [int(pk) for pk in (request.get_signed_cookie(_cookie(), "", max_age=COOKIE_LIFE) or "").split(".") if pk]


def remember_browser(request: HttpRequest, response: HttpResponseBase, person: Staff) -> None:
    people = [person.pk, *(pk for pk in _earlier_users(request) if pk != person.pk)][:MOST_REMEMBERED]
    response.set_signed_cookie(
        _cookie(),
        ".".join(map(str, people)),
        max_age=COOKIE_LIFE,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def address_of(request: HttpRequest) -> str:
    return str(request.META.get("REMOTE_ADDR", ""))[:60]


def _network(request: HttpRequest) -> str:
    """The address to count failures by. For IPv6 it is the /64, since one subscriber holds all of it."""
    try:
        address = ipaddress.IPv6Address(address_of(request))
    except ValueError:
        return address_of(request)
    return str(address.ipv4_mapped or ipaddress.ip_network((int(address), 64), strict=False))


def _allowances(request: HttpRequest, kind: str, name: str) -> dict[str, int]:
    known = dict(Staff.objects.filter(pk__in=_earlier_users(request), is_active=True).values_list("pk", "username"))
    if known:
        # Count by the account that signed in on this browser, not by cookie: a colleague could collect many cookies.
        voucher = next((pk for pk, username in known.items() if username.casefold() == name), min(known))
        return {f"known {voucher} {kind} {name}": KNOWN_BROWSER}
    network = _network(request)
    return {
        f"address {network} {kind} {name}": NAME_AT_ADDRESS,
        f"address {network}": ADDRESS,
        f"name {kind} {name}": NAME[kind],
    }


def _refuse_if_spent(allowances: dict[str, int]) -> None:
    now = timezone.now()
    recent = Attempt.objects.filter(at__gt=now - WINDOW, at__lte=now).order_by("-at").values_list("at", flat=True)
    oldest = [at for key, most in allowances.items() for at in recent.filter(allowance=key)[most - 1 : most]]
    if oldest:
        raise Throttled(max(oldest) + WINDOW - now)


@contextmanager
def attempt(request: HttpRequest, kind: str, username: str) -> Iterator[None]:
    """Guards one check of a "password" or a "code". It counts as a failure if the block raises.

    It is counted before the check, so that concurrent guesses cannot exceed the limit. A refused try writes nothing.
    """
    allowances = {digest(key): most for key, most in _allowances(request, kind, username.casefold()).items()}
    _refuse_if_spent(allowances)
    with transaction.atomic():
        _refuse_if_spent(allowances)
        _spent().delete()
        counted = [Attempt.objects.create(allowance=key).pk for key in allowances]
    try:
        yield
    except Exception:
        _log_failure(request, kind, username, allowances)
        raise
    Attempt.objects.filter(pk__in=counted).delete()


@in_main_language()
def _log_failure(request: HttpRequest, kind: str, username: str, allowances: dict[str, int]) -> None:
    # An unknown name is left out, because it is often a password typed in the wrong box.
    if not Staff.objects.filter(username=username).exists():
        username, summary = "", _("Sign-in failed: no such user name")
    elif kind == "code":
        summary = _("Sign-in failed for %(name)s: wrong two-factor code") % {"name": username}
    else:
        summary = _("Sign-in failed for %(name)s: wrong password, or the account is switched off") % {"name": username}
    record("account.sign_in_failed", summary, username=username, address=address_of(request))
    try:
        _refuse_if_spent(allowances)
    except Throttled:
        summary = _("Too many failed sign-ins: further tries are refused for a while")
        record("account.throttled", summary, username=username, address=address_of(request))


def _spent() -> QuerySet[Attempt]:
    """Those that count no longer. One from before the clock was set back would count again when its time came."""
    now = timezone.now()
    return Attempt.objects.exclude(at__range=(now - WINDOW, now + CLOCKS_MAY_DIFFER))


def forget_old() -> None:
    old = _spent()
    if old.exists():
        old.delete()
