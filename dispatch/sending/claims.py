"""Taking due deliveries from the outbox, most important first and no faster than the account allows."""

from collections.abc import Collection, Mapping
from datetime import datetime, timedelta

from django.db.models import Min
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Contact
from dispatch import config, store
from dispatch.channels.base import TWILIO, Parcel
from dispatch.models import Channel, ChannelSettings, Delivery, Release, RouteState, Status
from dispatch.releasing.holds import rehearsals_held
from dispatch.sending import progress

# A claim is a lease. If its worker dies, the row comes due again when the lease runs out.
LEASE = timedelta(seconds=15)
_CATCH_UP = timedelta(seconds=0.2)  # how much unused pace may be made up in one go
_TWILIO_REST = timedelta(seconds=30)  # how long the gateway goes first after Twilio has failed


def next_due() -> dict[str, datetime]:
    """For each channel with work, the earliest that a claim could find any. It takes no lock."""
    waiting = Delivery.objects.filter(due_at__isnull=False).order_by()
    due = dict(waiting.values_list("channel").annotate(Min("due_at")))
    if due:
        for name, free_at in RouteState.objects.filter(name__in=due).values_list("name", "free_at"):
            due[name] = max(due[name], free_at or due[name])
    return due


def waiting(channel: str) -> int:
    return Delivery.objects.filter(channel=channel, due_at__isnull=False, status=Status.QUEUED).count()


def claim(room: Mapping[str, int], in_flight: Collection[int] = ()) -> list[Parcel]:
    """Lease up to `room[channel]` deliveries on each channel, checking each once more against the safety rules."""
    with store.writing():
        now, in_force, states = timezone.now(), config.current(), RouteState.objects.in_bulk()
        rows: list[Delivery] = []
        for channel, most in room.items():
            state = states.get(channel) or RouteState(name=channel)
            rows += _take(state, most, _rate(in_force, channel), now, in_flight)
        if not rows:
            return []

        releases = Release.objects.in_bulk({row.notification.release_id for row in rows})
        held = any(release.is_rehearsal for release in releases.values()) and rehearsals_held()
        ready, language = config.open_channels(in_force), config.desk_language()
        with translation.override(language):
            for row in rows:
                row.notification.release = releases[row.notification.release_id]
                row.status, row.error = _verdict(row, now, held, ready)
                row.due_at = now + LEASE if row.status == Status.SENDING else None
                row.attempts += row.status == Status.SENDING
        store.update(rows, ["status", "error", "due_at", "attempts"])
        if dropped := [row for row in rows if row.status != Status.SENDING]:
            progress.roll_up(dropped)
        going = [row for row in rows if row.status == Status.SENDING]
        devices = [row.notification.contact_id for row in going if row.channel == Channel.WEBHOOK]
        secrets = dict(Contact.objects.filter(pk__in=devices).values_list("pk", "webhook_secret")) if devices else {}

    twilio = states.get(TWILIO)
    resting = bool(twilio and twilio.failing and twilio.failed_at and now - twilio.failed_at < _TWILIO_REST)
    return [
        Parcel(
            delivery=row,
            notification=row.notification,
            release=row.notification.release,
            config=in_force,
            desk_language=language,
            twilio_failing=resting,
            webhook_secret=secrets.get(row.notification.contact_id or 0, ""),
        )
        for row in going
    ]


def renew(in_flight: Collection[int]) -> None:
    with store.writing():
        Delivery.objects.filter(pk__in=in_flight, status=Status.SENDING).update(due_at=timezone.now() + LEASE)


def _rate(in_force: ChannelSettings, channel: str) -> float:
    rates: dict[str, float] = {Channel.SMS: in_force.sms_per_second, Channel.VOICE: in_force.calls_per_second}
    return rates.get(channel, 0)


def _take(state: RouteState, most: int, rate: float, now: datetime, in_flight: Collection[int]) -> list[Delivery]:
    start = max(state.free_at or now - _CATCH_UP, now - _CATCH_UP)
    if start > now:
        return []
    if rate:
        most = min(most, int((now - start).total_seconds() * rate) + 1)
    due = Delivery.objects.filter(channel=state.name, due_at__isnull=False, due_at__lte=now)
    rows = [row for row in due.select_related("notification").order_by("priority")[:most] if row.pk not in in_flight]
    if rate and rows:
        state.free_at = start + timedelta(seconds=len(rows) / rate)
        state.save()
    return rows


def _verdict(row: Delivery, now: datetime, held: bool, ready: set[str]) -> tuple[str, str]:
    """The status that a claimed row takes, and its error."""
    release = row.notification.release
    if release.is_rehearsal and held:
        return Status.WITHDRAWN, _("Held back, because a live event is open.")
    barred = release.mode == Mode.PRACTICE or (row.channel == Channel.WEBHOOK and not release.fires_devices)
    if barred or not progress.still_wanted(row):
        return Status.WITHDRAWN, row.error
    if now > release.stale_at:
        return Status.FAILED, row.error or _("It could not be sent in time.")
    if row.channel not in ready:
        return Status.UNSENT, ""
    return Status.SENDING, row.error
