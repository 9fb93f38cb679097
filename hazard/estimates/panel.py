"""The estimates on an event's page: one line at the top, and a table below."""

from datetime import datetime

from django.template.loader import render_to_string

from bulletins.model import Mode
from contacts.models import Staff
from hazard import arrivals, epicentres
from hazard.arrivals import Row
from hazard.estimates import places, spreads
from sop.models import Event
from sop.telling.estimates import WORTH_SAYING
from sop.tracking import clocks


def in_order(rows: list[Row]) -> list[Row]:
    """The first to be reached comes first."""

    def first(row: Row) -> tuple[bool, datetime | None, bool]:
        moment = row.estimate.expected if row.estimate else row.centre
        return moment is None, moment, not row.placed

    return sorted(rows, key=first)


def headline(event: Event, _user: Staff) -> str:
    """Only while it adds to the verdict: the centre has given no time, or a later one."""
    if not (event.is_open and event.severity) or event.old or event.mode == Mode.TEST or not arrivals.on_grid(event):
        return ""
    rows = [row for row in in_order(arrivals.for_event(event)) if row.placed]
    windows = [row.estimate for row in rows if row.estimate]
    if not windows:
        return ""
    centre, expected, earliest = event.first_arrival, windows[0].expected, min(each.earliest for each in windows)
    if centre and (earliest > centre - WORTH_SAYING or centre <= clocks.of(event).now()):
        return ""
    context = {"place": rows[0].name, "expected": expected, "earliest": earliest, "centre": centre}
    only_the_early_end = centre and expected > centre - WORTH_SAYING
    return render_to_string("hazard/_first_estimate.html", context | {"only_the_early_end": only_the_early_end})


def table(event: Event, _user: Staff) -> str:
    if event.mode == Mode.TEST or not (epicentre := epicentres.of(event)):
        return ""
    context: dict[str, object] = {"event": event, "epicentre": epicentre}
    if not arrivals.on_grid(event):
        context["off_grid"] = True
    elif not arrivals.is_ready(epicentre):
        context |= {"waiting": True, "fault": spreads.fault(epicentre)}
    else:
        rows = in_order(arrivals.for_event(event))
        ours = [row for row in rows if row.kind != places.TOWN]
        context |= {
            "reaches": any(row.estimate for row in rows),
            "rows": ours,
            "towns": [row for row in rows if row.kind == places.TOWN],
        }
    return render_to_string("hazard/_estimates.html", context)
