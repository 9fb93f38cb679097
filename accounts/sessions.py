"""Sessions. One lasts for as long as it is used, so an open console is never signed out."""

import time

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from accounts.throttle import address_of
from accounts.transport import Handler
from contacts.country import in_main_language
from contacts.models import Staff
from logbook.log import record

RENEWED = "renewed"
RENEW_EVERY = 3600  # seconds; a console polls twice a second, and a write each time would hold up the outbox


def _renew(request: HttpRequest) -> None:
    request.session[RENEWED] = int(time.time())


def opened(request: HttpRequest, user: Staff, **signal: object) -> None:
    _renew(request)
    with in_main_language():
        record("account.signed_in", _("Signed in"), by=user, username=user.username, address=address_of(request))


def closed(request: HttpRequest, user: Staff | None, **signal: object) -> None:
    if user:
        record("account.signed_out", _("Signed out"), by=user, username=user.username, address=address_of(request))


def end_on_switch(instance: Staff, **signal: object) -> None:
    """Django only ignores the sessions of an account that is off, so they would work again once it was back on."""
    if instance.pk and Staff.objects.filter(pk=instance.pk, is_active=not instance.is_active).exists():
        theirs = [one.pk for one in Session.objects.all() if one.get_decoded().get(SESSION_KEY) == str(instance.pk)]
        Session.objects.filter(pk__in=theirs).delete()


def keep_open(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if request.session.accessed and SESSION_KEY in request.session:
            # The Back button must show neither an old verdict nor, after signing out, anything at all.
            response.setdefault("Cache-Control", "no-store")
            if abs(time.time() - request.session.get(RENEWED, 0)) > RENEW_EVERY:
                _renew(request)
        return response

    return middleware


def clear_expired() -> None:
    SessionStore.clear_expired()
