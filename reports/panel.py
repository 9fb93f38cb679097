"""On an event's page: the links to its report, and the evacuation tasks."""

from django.template.loader import render_to_string
from django.urls import reverse

from contacts.models import Country, Staff
from drills.models import Drill
from reports import responsibilities, ticks
from reports.handbook_tasks import TASKS
from reports.models import Report
from sop.models import Event, Sop


def above(event: Event, staff: Staff) -> str:
    return _links(event, staff) if _is_next(event) else ""


def below(event: Event, staff: Staff) -> str:
    return "" if _is_next(event) else _links(event, staff)


def tasks(event: Event, staff: Staff) -> str:
    if not ticks.are_open(event):
        return ""
    ticked, planned = ticks.of(event), responsibilities.plan(Report.of(event), event, Country.current())
    rows = []
    for key in ticks.TICKABLE:
        url = reverse("reports:untick" if key in ticked else "reports:tick", args=[event.pk, key])
        rows.append({"key": key, "task": TASKS[key][0], "agency": planned[key][0], "tick": ticked.get(key), "url": url})
    context = {"event": event, "rows": rows, "done": len(ticked), "may_act": staff.may_act}
    return render_to_string("reports/_tasks.html", context)


def _is_next(event: Event) -> bool:
    """Whether the report is the officer's next task: once the event is closed, or at any time in SOP F."""
    return not event.is_open or event.sop == Sop.F


def _links(event: Event, staff: Staff) -> str:
    if event.is_open and not event.decisions.exists():
        return ""
    is_sample = event.is_rehearsal and Drill.objects.filter(event=event, is_sample=True).exists()
    return render_to_string("reports/_panel.html", {"event": event, "may_act": staff.may_act, "is_sample": is_sample})
