"""What the centre's bulletins say of the other territories, by the same rules as our own verdict."""

from collections.abc import Sequence
from dataclasses import replace

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from bulletins import model as parsed
from bulletins.assessment import assess
from bulletins.model import Threat
from bulletins.territories import TERRITORIES, Territory, distance_km
from contacts.geometry import Point
from hazard.maps.layer import Key, Layer, Mark, time_text
from hazard.maps.scene import Scene
from sop.rules.verdict import Report, Verdict, weigh
from sop.telling import wording

MOST_BULLETINS = 60
SIGNS = {0: "–", 1: "?", 2: "▲", 3: "▲?", 4: "▲▲", 5: "▲▲▲"}  # by severity


def threats(scene: Scene) -> Layer:
    if scene.event is None:
        return Layer()
    read = scene.event.bulletins.filter(classified_by=None).exclude(kind=parsed.Kind.UNREADABLE)
    rows = list(read.order_by("-trusted", "-pk")[:MOST_BULLETINS])
    if scene.in_review:  # the final message would leave nothing to show
        rows = [row for row in rows if row.kind != parsed.Kind.FINAL]
    readings = [(row.report, row.reading) for row in rows if row.trusted == rows[0].trusted]
    others = [territory for code, territory in TERRITORIES.items() if code != scene.country.code]
    verdicts = [(territory, _verdict(territory, readings)) for territory in others]
    verdicts = sorted((each for each in verdicts if each[1].threat), key=lambda each: (-each[1].severity, each[0].name))
    marks = [_mark(scene, territory, verdict) for territory, verdict in verdicts]
    return Layer(
        marks,
        [_("Forecast"), _("The centre's time")],
        list(dict.fromkeys(Key(mark.look, mark.sign, mark.facts[0]) for mark in marks)),
        note=_("The centre's forecast for each territory as a whole, and not that territory's own alert."),
        fault=_("The neighbours' threat rests on an unverified bulletin.") if marks and not rows[0].trusted else "",
    )


def place_of(territory: Territory, scene: Scene) -> Point:
    """Its forecast point nearest the source."""
    source = scene.epicentre or scene.country.territory.points[0]
    at = min(territory.points, key=lambda at: distance_km(source.latitude, source.longitude, at.latitude, at.longitude))
    return at.longitude, at.latitude


def _verdict(territory: Territory, readings: Sequence[tuple[Report, parsed.Bulletin]]) -> Verdict:
    reports = []
    for ours, reading in readings:
        said = assess(reading, territory)
        if said.threat:
            theirs = replace(ours, threat=said.threat, level=said.level or "", explicit=said.explicit)
            reports.append(replace(theirs, first_arrival=said.first_arrival, arrivals=()))
    return weigh(None, reports)


def _mark(scene: Scene, territory: Territory, verdict: Verdict) -> Mark:
    level = wording.LEVELS.get(verdict.level) if verdict.threat == Threat.THREATENED else None
    facts = [str(capfirst(level or wording.THREATS[verdict.threat])), time_text(verdict.first_arrival)]
    look, sign = f"neighbour threat-{verdict.severity}", SIGNS[verdict.severity]
    return Mark(territory.name, look, facts, place_of(territory, scene), sign, territory.name)
