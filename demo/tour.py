"""The demo's panel on an event's page, which tells a visitor what to try next."""

from django.conf import settings
from django.template.loader import render_to_string

from bulletins.model import Mode, Threat
from contacts.models import Staff
from dispatch.models import Notification
from sop.models import ENDED, Event, Source, State


def panel(event: Event, user: Staff) -> str:
    stage = settings.TWFP_DEMO and _stage(event, user)
    return render_to_string("demo/_tour.html", {"stage": stage}) if stage else ""


def _stage(event: Event, user: Staff) -> str:
    if event.mode != Mode.LIVE:
        return ""
    if event.state in (*ENDED, State.CLOSED):
        return "over"
    if not event.is_alerting:
        return "bulletin" if event.source == Source.FEED and not event.location else ""
    if event.threat == Threat.PASSED:
        return "" if user.may_give_all_clear else "all_clear"
    told = Notification.objects.filter(release__topic=event.topic, release__to_staff=False)
    return "final" if told.filter(acknowledged_at__isnull=False).exists() else "phones"
