"""The demo's line on an event's page, which tells a visitor what to try next."""

from django.conf import settings
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from bulletins.model import Mode, Threat
from contacts.models import Role, Staff
from demo.story import guide, progress
from demo.story.guide import Button, Line
from dispatch.models import Notification
from sop.models import ENDED, Event, Source, State


def panel(event: Event, user: Staff) -> str:
    if not settings.TWFP_DEMO or event.mode != Mode.LIVE:
        return ""
    story = progress.of(event)
    line = guide.line(story, user) if story else _after_a_sample(event, user)
    return render_to_string("demo/_tour.html", {"line": line, "chapters": guide.CHAPTERS}) if line else ""


def _after_a_sample(event: Event, user: Staff) -> Line | None:
    send = reverse("demo:send")
    if event.state in (*ENDED, State.CLOSED):
        menu = Button(_("Choose another sample bulletin"), reverse("demo:menu"), posts=False)
        return Line(_("There is a sample bulletin for each SOP."), menu)
    if not event.is_alerting:
        first = Button(_("Send a threat bulletin"), f"{send}?sample=first")
        is_awaited = event.source == Source.FEED and not event.location
        return Line(_("The centre's bulletin joins this event when it comes."), first) if is_awaited else None
    if event.threat == Threat.PASSED:
        text = _("The alert stands until the Director gives the all clear.")
        return None if user.may_give_all_clear else Line(text, guide.become(Role.DIRECTOR, event.pk))
    told = Notification.objects.filter(release__topic=event.topic, release__to_staff=False)
    if told.filter(acknowledged_at__isnull=False).exists():
        text = _("See the time of the acknowledgement on the checklist below. Then end the threat.")
        return Line(text, Button(_("Send the final message"), f"{send}?sample=final"))
    text = _("The texts and calls are going out. Be a partner, and acknowledge one.")
    return Line(text, Button(_("Open the partners' phones"), reverse("demo:phones"), posts=False))
