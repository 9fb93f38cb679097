"""The links from an event's page to its reports."""

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from contacts.models import Staff
from drills.models import Drill
from sop.models import Event, Sop


def above(event: Event, staff: Staff) -> str:
    return _links(event, staff) if _is_next(event) else ""


def below(event: Event, staff: Staff) -> str:
    return "" if _is_next(event) else _links(event, staff)


def situation(event: Event, staff: Staff) -> str:
    link = '<a id="situation-link" class="button small secondary" href="{}">{}</a>'
    return format_html(link, reverse("reports:situation", args=[event.pk]), _("Situation report"))


def _is_next(event: Event) -> bool:
    """Whether the report is the officer's next task: once the event is closed, or at any time in SOP F."""
    return not event.is_open or event.sop == Sop.F


def _links(event: Event, staff: Staff) -> str:
    if event.is_open and not event.decisions.exists():
        return ""
    is_sample = event.is_rehearsal and Drill.objects.filter(event=event, is_sample=True).exists()
    return render_to_string("reports/_panel.html", {"event": event, "may_act": staff.may_act, "is_sample": is_sample})
