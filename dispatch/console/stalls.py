"""Whether urgent messages are leaving. It is judged from the rows, so it needs no help from a worker."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db.models import Min, Q, QuerySet
from django.db.models.functions import Coalesce
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from core.notices import Notice
from dispatch.channels.base import GATEWAY, SMTP
from dispatch.models import Channel, Delivery, RouteState, Status
from dispatch.releasing import own_phone
from dispatch.sending.route_news import SAME_LIMIT

PATIENCE = timedelta(seconds=30)
LIMITED_FOR = timedelta(seconds=20)  # of refusals for being over a provider's rate
_LISTED = 3


def channels() -> list[str]:
    """Those on which an urgent message has waited too long while nothing has left."""
    now, oldest = timezone.now(), _oldest(_waiting())
    if not oldest:
        return []
    # A new decision withdraws the message before it. That must not start the count again.
    overtaken = Delivery.objects.filter(
        status=Status.WITHDRAWN,
        sent_at=None,
        notification__release__urgent=True,
        notification__release__topic__in=_waiting().values("notification__release__topic"),
        notification__withdrawn_at__gte=min(oldest.values()),
    )
    states, stalled = RouteState.objects.in_bulk(), []
    for channel in filter(oldest.__contains__, Channel.values):
        state = states.get(channel) or RouteState()
        began_by = now - (LIMITED_FOR if _is_limited(state, now) else PATIENCE)
        if state.worked_at and state.worked_at > began_by:
            continue
        if oldest[channel] <= began_by or _oldest(overtaken).get(channel, now) <= began_by:
            stalled.append(channel)
    return stalled


def describe(stalled: list[str]) -> str:
    sentences: dict[str, str] = {
        Channel.SMS: _("Urgent texts are not leaving."),
        Channel.VOICE: _("Urgent calls are not leaving."),
        Channel.EMAIL: _("Urgent e-mails are not leaving."),
        Channel.WEBHOOK: _("Urgent webhooks to sirens are not leaving."),
    }
    return " ".join(sentences[channel] for channel in stalled)


def notices() -> Iterator[Notice]:
    now, by_twilio = timezone.now(), _("Twilio keeps refusing messages as over the account's rate.")
    by_gateway = _("The SMS gateway keeps refusing texts as over its rate.")
    causes = {Channel.SMS: by_twilio, Channel.VOICE: by_twilio, GATEWAY: by_gateway}
    limits = {causes[state.name] for state in RouteState.objects.filter(name__in=causes) if _is_limited(state, now)}
    if stalled := channels():
        remedy = _("Telephone or radio the partners yourself, and tell the administrator.")
        yield Notice(" ".join([describe(stalled), *sorted(limits), remedy]), grave=True, html=_call_list(stalled))
    else:
        yield from map(Notice, sorted(limits))


def _waiting() -> QuerySet[Delivery]:
    # One mailbox or one siren that refuses is that partner's fault, and shows on its row.
    mail_server = RouteState.objects.filter(name=SMTP).first()
    ours = [Channel.SMS, Channel.VOICE] + [Channel.EMAIL] * bool(mail_server and mail_server.failing)
    unsent = Delivery.objects.main().filter(due_at__isnull=False, notification__release__urgent=True)
    return unsent.filter(Q(channel__in=ours) | Q(error=""))


def _oldest(deliveries: QuerySet[Delivery]) -> dict[str, datetime]:
    """For each channel, since when the oldest of these has waited."""
    waited = Min(Coalesce("queued_at", "notification__release__released_at"))
    return dict(deliveries.order_by().values_list("channel").annotate(since=waited))


def _is_limited(state: RouteState, now: datetime) -> bool:
    if not (state.limited_at and state.limited_since) or now - state.limited_at > SAME_LIMIT:
        return False
    goes_on = state.worked_at is None or state.worked_at - state.limited_at < timedelta(seconds=5)
    return goes_on and now - state.limited_since >= LIMITED_FOR


def _call_list(stalled: list[str]) -> str:
    """The next partners to ring about the most important message: first those with nothing sent and no note."""
    held = _waiting().filter(channel__in=stalled, notification__acknowledged_at=None)
    held = held.exclude(notification__release__purpose=own_phone.PURPOSE)  # nobody need ring themselves
    by_importance = held.order_by("notification__release__to_staff", "priority")
    first = by_importance.select_related("notification__release").first()
    if first is None:
        return ""
    release = first.notification.release
    silent = release.notifications.filter(acknowledged_at=None, withdrawn_at=None)
    rows = silent.alias(tried=~Q(note=""), sent=Q(sent_at__isnull=False)).order_by("tried", "sent", "position")
    context = {"release": release, "rows": rows[:_LISTED], "total": release.notifications.count()}
    return render_to_string("dispatch/_call_list.html", context)
