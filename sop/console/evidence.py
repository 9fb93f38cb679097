"""What the verdict rests on: the map, the arrivals, the gauges, and the bulletins with our lines marked."""

from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.model import Arrival
from contacts.maps import regional_map
from contacts.models import Country
from core.containment import contained
from sop.console import failures
from sop.deciding.gauges import Gauge, latest_readings
from sop.models import Bulletin, Event
from sop.telling import wording
from sop.tracking.verdicts import in_order

LINES_SHOWN = 1500
OUR_LINES_SHOWN = 12


def evidence_context(event: Event, country: Country) -> dict[str, object]:
    bulletins = in_order(event.bulletins.prefetch_related("receipts"))
    located = [each for each in bulletins if each.latitude is not None and each.longitude is not None]
    quake = next(reversed([each for each in located if each.trusted] or located), None)
    arrivals: list[Arrival] = []
    gauges: list[Gauge] = []
    tables_failure = failures.line()
    with contained("Reading the arrivals and the gauges"):
        # A row drops out of the table once its time has passed, and is still worth showing.
        arrivals += {(row.territory, row.place): row for each in bulletins for row in each.reading.arrivals}.values()
        gauges, tables_failure = latest_readings(bulletins, country), ""
    epicentre = (quake.latitude or 0, quake.longitude or 0) if quake else None
    lines = marked_lines(bulletins[-1]) if bulletins else []
    return {
        "quake": quake,
        "distance_km": country.territory.distance_km(*epicentre) if epicentre else None,
        "map": failures.drawn("map", lambda: regional_map(country, epicentre, arrivals)) if epicentre else "",
        "our_arrivals": sorted((row for row in arrivals if row.territory == country.code), key=lambda row: row.time),
        "gauges": gauges,
        "tables_failure": tables_failure,
        "bulletins": [(each, changes_in_words(each)) for each in reversed(bulletins)],
        "latest": bulletins[-1] if bulletins else None,
        "lines": lines,
        "our_lines": [line.strip() for line, ours in lines if ours][:OUR_LINES_SHOWN],
    }


def marked_lines(bulletin: Bulletin) -> list[tuple[str, bool]]:
    ours = set(bulletin.our_lines)
    lines = bulletin.text.split("\n", LINES_SHOWN)
    shown = [(line[:2000], number in ours) for number, line in enumerate(lines[:LINES_SHOWN])]
    cut = len(lines) > LINES_SHOWN or any(len(line) > 2000 for line in lines)
    return [*shown, (_("[The text is longer. Download it to read the rest.]"), False)] if cut else shown


def changes_in_words(bulletin: Bulletin, *, in_brief: bool = False) -> list[str]:
    """In brief, a figure that is given for the first time, or no longer, is left out."""
    labels = {
        "threat": _("Verdict"),
        "level": _("Forecast"),
        "first_arrival": _("First arrival"),
        "magnitude": _("Magnitude"),
    }
    return [
        f"{labels[field]}: {_value(field, change[0])} → {_value(field, change[1])}"
        for field in labels
        if (change := bulletin.changes.get(field)) and (all(change) or not in_brief)
    ]


def _value(field: str, value: str) -> str:
    if not value:
        return _("none")
    if field == "first_arrival":
        return f"{timezone.localtime(datetime.fromisoformat(value)):%H:%M}"
    return str((wording.THREATS | wording.LEVELS).get(value, value))
