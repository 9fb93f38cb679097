"""Whether urgent messages are leaving. It is judged from the rows, so it needs no help from a worker."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db.models import Min, Q, QuerySet
from django.db.models.functions import Coalesce
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from core.notices import Notice
from dispatch.channels.base import GATEWAY
from dispatch.models import Channel, Delivery, Notification, RouteState
from dispatch.sending.route_news import SAME_LIMIT

PATIENCE = timedelta(seconds=30)
LIMITED_FOR = timedelta(seconds=20)  # of refusals for being over a provider's rate
_LISTED = 5


def channels() -> list[str]:
    """Those on which an urgent message has waited too long while nothing has left."""
    now = timezone.now()
    waited = Min(Coalesce("queued_at", "notification__release__released_at"))
    oldest = dict(_waiting().order_by().values_list("channel").annotate(since=waited))
    states = RouteState.objects.in_bulk() if oldest else {}
    stalled = []
    for channel in filter(oldest.__contains__, Channel.values):
        state = states.get(channel) or RouteState()
        patience = LIMITED_FOR if _is_limited(state, now) else PATIENCE
        if now - max(oldest[channel], state.worked_at or oldest[channel]) >= patience:
            stalled.append(channel)
    return stalled


def notices() -> Iterator[Notice]:
    if stalled := channels():
        causes: dict[str, str] = {
            Channel.SMS: _("Urgent texts are not leaving."),
            Channel.VOICE: _("Urgent calls are not leaving."),
            Channel.EMAIL: _("Urgent e-mails are not leaving."),
            Channel.WEBHOOK: _("Urgent webhooks to sirens are not leaving."),
        }
        remedy = _("Telephone or radio the partners yourself, and tell the administrator.")
        yield Notice(" ".join([*map(causes.__getitem__, stalled), remedy]), grave=True, html=_call_list(stalled))
    now = timezone.now()
    limits = {
        Channel.SMS: _("Twilio keeps refusing texts as over the account's rate, so they are delayed."),
        Channel.VOICE: _("Twilio keeps refusing calls as over the account's rate, so they are delayed."),
        GATEWAY: _("The SMS gateway keeps refusing texts as over its rate, so they are delayed."),
    }
    for state in RouteState.objects.filter(name__in=limits):
        if _is_limited(state, now):
            yield Notice(limits[state.name])


def _waiting() -> QuerySet[Delivery]:
    # One mailbox or one siren that refuses is that partner's fault, and shows on its row.
    ours = Q(channel__in=[Channel.SMS, Channel.VOICE]) | Q(error="")
    return Delivery.objects.filter(ours, due_at__isnull=False, notification__release__urgent=True)


def _is_limited(state: RouteState, now: datetime) -> bool:
    if not (state.limited_at and state.limited_since) or now - state.limited_at > SAME_LIMIT:
        return False
    goes_on = state.worked_at is None or state.worked_at - state.limited_at < timedelta(seconds=5)
    return goes_on and now - state.limited_since >= LIMITED_FOR


def _call_list(stalled: list[str]) -> str:
    """The first partners who are waiting for the most important message."""
    held = _waiting().filter(channel__in=stalled, notification__acknowledged_at=None)
    by_importance = held.order_by("notification__release__to_staff", "priority")
    first = by_importance.select_related("notification__release").first()
    if first is None:
        return ""
    release = first.notification.release
    rows = Notification.objects.filter(release=release, pk__in=held.values("notification")).order_by("position")
    context = {"release": release, "rows": rows[:_LISTED], "total": release.notifications.count()}
    return render_to_string("dispatch/_call_list.html", context)
