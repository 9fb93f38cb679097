"""Taking due deliveries from the outbox, most important first and no faster than each route allows."""

import logging
from collections.abc import Collection, Iterator, Mapping
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django.db import transaction
from django.db.models import Count, Min, Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Contact
from dispatch import config, store
from dispatch.channels import EXTRAS
from dispatch.channels.base import Parcel
from dispatch.models import Channel, Delivery, Release, RouteState, Status
from dispatch.releasing.holds import rehearsals_held
from dispatch.sending import pacing, progress, shared_numbers

logger = logging.getLogger(__name__)

# A claim is a lease. If its worker dies, the row comes due again when the lease runs out.
LEASE = timedelta(seconds=15)
_WHILE_LISTENING = timedelta(seconds=5)  # how long a repeated call is put off at a time


def next_due(channels: Collection[str] = Channel.values) -> dict[str, datetime]:
    """For each channel with work, the earliest that a claim could find any. It takes no lock."""
    now = timezone.now()
    due: dict[str, datetime] = {}
    waiting = Delivery.objects.filter(channel__in=channels, due_at__isnull=False).order_by()
    sums = {"first": Min("due_at"), "count": Count("pk", filter=Q(due_at__lte=now))}
    groups = list(waiting.values_list("channel", "route").annotate(**sums))
    if not groups:
        return {}
    in_force, states = config.current(), RouteState.objects.in_bulk()
    for channel, route, first, count in groups:
        for pace in pacing.paces(channel, in_force, states, now):
            if (not pace.takes or route in pace.takes) and (not pace.leaves or count > pace.leaves):
                possible = max(first, pacing.free_at(pace, states.get(pace.state), now) or first)
                due[channel] = min(possible, due.get(channel, possible))
    return due


def claim(room: Mapping[str, int], in_flight: Collection[int] = ()) -> list[Parcel]:
    """Lease up to `room[channel]` deliveries on each channel, checking each once more against the safety rules."""
    with store.writing():
        this = _Claim(in_flight)
        return [parcel for channel, most in room.items() for parcel in this.take(channel, most)]


def renew(in_flight: Collection[int]) -> None:
    with store.writing():
        Delivery.objects.filter(pk__in=in_flight, status=Status.SENDING).update(due_at=timezone.now() + LEASE)


class _Claim:
    def __init__(self, in_flight: Collection[int]) -> None:
        self.in_flight = in_flight
        self.now, self.in_force, self.states = timezone.now(), config.current(), RouteState.objects.in_bulk()
        self.ready = config.open_channels(self.in_force)

    @cached_property
    def language(self) -> str:
        return config.desk_language()

    def take(self, channel: str, most: int) -> Iterator[Parcel]:
        due = Delivery.objects.filter(channel=channel, due_at__isnull=False, due_at__lte=self.now)
        if channel == Channel.VOICE:
            listening = Delivery.objects.filter(listening_until__isnull=False, listening_until__gt=self.now)
            repeats = due.filter(rung__gt=0, status=Status.QUEUED, to__in=listening.values("to"))
            repeats.update(due_at=self.now + _WHILE_LISTENING, queued_at=self.now)
        for pace in pacing.paces(channel, self.in_force, self.states, self.now):
            state = self.states.setdefault(pace.state, RouteState(name=pace.state))
            if not (allowed := pacing.allowance(pace, state, most, self.now)):
                continue
            queue = (due.filter(route__in=pace.takes) if pace.takes else due).select_related("notification")
            found = queue.order_by("priority")[pace.leaves : pace.leaves + allowed]
            if rows := [row for row in found if row.pk not in self.in_flight]:
                parcels = self._lease(rows, pace.route)
                pacing.spend(pace, state, len(parcels), self.now)
                most -= len(parcels)
                yield from parcels

    def _lease(self, rows: list[Delivery], route: str) -> list[Parcel]:
        releases = Release.objects.in_bulk({row.notification.release_id for row in rows})
        held = any(release.is_rehearsal for release in releases.values()) and rehearsals_held()
        with translation.override(self.language):
            for row in rows:
                row.notification.release = releases[row.notification.release_id]
            enclosures = _enclosures(rows) if rows[0].is_extra else {}
            for row in rows:
                row.our_fault |= self.now > row.notification.release.stale_at and not row.error
                row.status, row.error = self._verdict(row, held, enclosures)
                row.due_at = self.now + LEASE if row.status == Status.SENDING else None
                row.attempts += row.status == Status.SENDING
        store.update(rows, ["status", "error", "our_fault", "due_at", "attempts"])
        if dropped := [row for row in rows if row.status != Status.SENDING]:
            progress.roll_up(dropped)
        going = shared_numbers.combine([row for row in rows if row.status == Status.SENDING])
        devices = [row.notification.contact_id for row, _others in going if row.channel == Channel.WEBHOOK]
        secrets = dict(Contact.objects.filter(pk__in=devices).values_list("pk", "webhook_secret")) if devices else {}
        return [
            Parcel(
                delivery=row,
                notification=row.notification,
                release=row.notification.release,
                config=self.in_force,
                desk_language=self.language,
                webhook_secret=secrets.get(row.notification.contact_id or 0, ""),
                route=route,
                also_for=others,
                enclosure=(enclosures or {}).get(row.pk),
            )
            for row, others in going
        ]

    def _verdict(self, row: Delivery, held: bool, enclosures: Mapping[int, Any] | None) -> tuple[str, str]:
        """The status that a claimed row takes, and its error."""
        release = row.notification.release
        if release.is_rehearsal and held:
            return Status.WITHDRAWN, _("Held back, because a live event is open.")
        barred = release.mode == Mode.PRACTICE or (row.channel == Channel.WEBHOOK and not release.fires_devices)
        if barred or not progress.still_wanted(row):
            return Status.WITHDRAWN, row.error
        if self.now > release.stale_at:
            return Status.FAILED, row.error or _("It could not be sent in time.")
        if row.is_extra:
            if enclosures is None:
                return Status.FAILED, _("An unexpected error stopped it.")
            return Status.SENDING if row.pk in enclosures else Status.WITHDRAWN, row.error
        if row.channel not in self.ready:
            return Status.UNSENT, ""
        return Status.SENDING, row.error


def _enclosures(rows: list[Delivery]) -> Mapping[int, Any] | None:
    """None if the extra channel's own code fails, which must not hold up another's."""
    try:
        with transaction.atomic():
            return EXTRAS[rows[0].channel].enclosures(rows)
    except Exception:
        logger.exception("Deliveries by %s could not be prepared", rows[0].channel)
        return None
