"""API tokens: issuing, revoking, and checking the one that a request carries."""

import secrets
from collections.abc import Iterable
from datetime import timedelta

from django.core.cache import cache
from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _
from ninja.errors import HttpError
from ninja.security import HttpBearer

from accounts.digests import digest
from accounts.limits import API_REQUESTS_A_MINUTE
from accounts.models import ApiToken, Scope
from contacts.country import in_main_language
from logbook.log import record

ALL = tuple(Scope.values)
PREFIX = "twfp_"  # lets the log's scrubber, and secret scanners, recognise a token
NOTE_USE_EVERY = timedelta(hours=1)


@transaction.atomic
def issue(name: str, scopes: Iterable[str] = ALL, by: object = None) -> str:
    """Make a token and return its secret, which cannot be retrieved later."""
    secret = _new_secret()
    granted = sorted({Scope(scope).value for scope in scopes})
    token = ApiToken(name=name.strip(), digest=digest(secret), ending=secret[-4:], scopes=granted)
    token.issued_by = str(by or "")
    token.full_clean()
    token.save()
    with in_main_language():
        record("token.issued", _("API token “%(name)s” issued") % {"name": token}, by=by, scopes=granted)
    return secret


def replace_unseen(name: str) -> str:
    """A new secret for the token just issued, whose page a double click has replaced. Empty if it has been used."""
    secret, newest = _new_secret(), ApiToken.objects.filter(name=name.strip()).values("pk")[:1]
    unseen = ApiToken.objects.filter(pk__in=newest, used_at=None, revoked_at=None)
    return secret if unseen.update(digest=digest(secret), ending=secret[-4:]) else ""


def _new_secret() -> str:
    return PREFIX + secrets.token_urlsafe(32)


@transaction.atomic
def revoke(token: ApiToken, by: object = None) -> None:
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        record("token.revoked", _("API token “%(name)s” revoked") % {"name": token}, by=by)


def _find(secret: str) -> ApiToken | None:
    return ApiToken.objects.filter(digest=digest(secret.strip()), revoked_at=None).first()


def has_token(request: HttpRequest) -> bool:
    """Whether the request carries a valid token, of any scope."""
    scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
    return scheme.lower() == "bearer" and _find(secret) is not None


class Bearer(HttpBearer):
    """401 without a valid token, 403 without the scope, and 429 over the token's own rate."""

    def __init__(self, scope: str) -> None:
        super().__init__()
        self.scope = Scope(scope)

    def authenticate(self, request: HttpRequest, token: str) -> ApiToken | None:
        found = _find(token)
        if found is None:
            return None
        if self.scope not in found.scopes:
            raise HttpError(403, f"This token lacks the scope {self.scope.value}.")
        now = timezone.now()
        most, tally = API_REQUESTS_A_MINUTE[self.scope], f"api:{found.pk}:{self.scope}:{now:%H%M}"
        cache.add(tally, 0, timeout=120)
        if cache.incr(tally) > most:
            raise HttpError(429, f"This token is over its limit of {most} requests a minute. Send it again shortly.")
        if found.used_at is None or now - found.used_at > NOTE_USE_EVERY:
            ApiToken.objects.filter(pk=found.pk).update(used_at=now)
        return found
