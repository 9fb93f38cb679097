"""The state of each route in and channel out, in one word. Nothing here contacts any of them."""

import time
from dataclasses import dataclass
from datetime import datetime

from django.conf import settings
from django.core.cache import cache
from django.db import models
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from accounts.models import ApiToken, Scope
from core import workers
from dispatch import config
from dispatch.checking import routes
from dispatch.console import health as outbound
from dispatch.console import stalls
from dispatch.models import RouteState
from inbound import health as inbound

EVIDENCE_KEPT = 20  # seconds. Finding the last delivery reads every one that was ever made.
NO_WORKER = _("No worker is running.")


class Health(models.TextChoices):
    """Worst first."""

    DOWN = "down", _("Down")
    DOUBTFUL = "doubtful", _("Check")
    UNHEARD = "unheard", _("Never heard from")
    UNWATCHED = "unwatched", _("Not watched")
    WORKING = "working", _("Working")
    OFF = "off", _("Switched off")
    UNSET = "unset", _("Not set up")


_MARKS = {
    Health.DOWN: ("✕", "bad"),
    Health.DOUBTFUL: ("!", "warn"),
    Health.UNHEARD: ("?", "warn"),
    Health.UNWATCHED: ("?", ""),
    Health.WORKING: ("✓", "good"),
}


@dataclass(frozen=True)
class Link:
    name: str
    health: Health
    why: str = ""
    worked_at: datetime | None = None

    @property
    def sign(self) -> str:
        return _MARKS.get(self.health, ("–", "quiet"))[0]

    @property
    def look(self) -> str:
        return _MARKS.get(self.health, ("–", "quiet"))[1]


def routes_in() -> list[Link]:
    has_worker = workers.alive(within=workers.BREAK)
    links = [_route(route, has_worker) for route in inbound.routes()]
    scopes = ApiToken.objects.filter(revoked_at=None).values_list("scopes", flat=True)
    if not settings.TWFP_DEMO and any(Scope.WRITE_BULLETINS in granted for granted in scopes):
        links.append(Link("API", Health.UNWATCHED))
    return _worst_first(links)


def _route(route: inbound.RouteState, has_worker: bool) -> Link:
    if not route.configured:
        return Link(route.name, Health.OFF)
    if not (route.ok or route.unverified):
        return Link(route.name, Health.DOWN, route.detail)
    if not has_worker:
        return Link(route.name, Health.DOWN, str(NO_WORKER))
    if route.unverified:
        return Link(route.name, Health.DOUBTFUL, route.detail)
    if route.unproven:
        return Link(route.name, Health.UNHEARD, route.advice if route.read_at else route.detail)
    if route.advice:
        return Link(route.name, Health.DOUBTFUL, route.advice)
    return Link(route.name, Health.WORKING, worked_at=route.read_at)


def channels_out() -> list[Link]:
    has_worker, stalled = workers.alive(within=workers.BREAK), stalls.channels()
    links = []
    for channel, worked_at in _judged():
        held_up = [each for each in stalled if each in routes.CARRIES[channel.key]]
        if not channel.configured:
            links.append(Link(channel.name, Health.UNSET))
        elif not channel.ok:
            links.append(Link(channel.name, Health.DOWN, channel.detail))
        elif held_up or not has_worker:
            links.append(Link(channel.name, Health.DOWN, stalls.describe(held_up) if has_worker else str(NO_WORKER)))
        elif worked_at is None:
            links.append(Link(channel.name, Health.UNHEARD, channel.advice))
        elif channel.advice:
            links.append(Link(channel.name, Health.DOUBTFUL, channel.doubt))
        else:
            links.append(Link(channel.name, Health.WORKING, worked_at=worked_at))
    return _worst_first(links)


def _judged() -> list[tuple[outbound.ChannelState, datetime | None]]:
    """Kept for some seconds, unless a channel is set up, fails or recovers."""
    failing = [route.name for route in RouteState.objects.order_by("name") if route.failing]
    stamp = (time.time() // EVIDENCE_KEPT, routes.in_use(config.current()), failing)
    key = f"idle:channels:{translation.get_language()}"
    held_stamp, judged = cache.get(key, (None, []))
    if held_stamp != stamp:
        judged = [(each, outbound.last_proof(each.key) if each.configured else None) for each in outbound.channels()]
        cache.set(key, (stamp, judged), EVIDENCE_KEPT)
    return list(judged)


def _worst_first(links: list[Link]) -> list[Link]:
    return sorted(links, key=lambda link: list(Health).index(link.health))
