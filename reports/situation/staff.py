"""What only the staff version holds: the centre's restricted forecast, and people's own words."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from hazard.maps.catalogue import SOURCES
from hazard.maps.scene import Scene
from logbook.models import Entry
from reports.situation.facts import Facts
from reports.situation.phrases import Line, Section, Times, clipped, first
from sop.telling import wording
from sop.tracking.notes import ACTION as NOTED

MOST_NOTES = 3  # of each kind
LONGEST_NOTE = 130


def section(facts: Facts, time: Times) -> Section:
    troubles_first = sorted((each for each in facts.reports if each.text), key=lambda each: not each.is_trouble)
    from_partners = [Line(clipped(each.organisation), clipped(each.summary, LONGEST_NOTE)) for each in troubles_first]
    lines = [
        *_forecast(facts),
        *first(from_partners, MOST_NOTES, _("More notes from partners: %(count)d.")),
        *first(list(_officers_notes(facts, time)), MOST_NOTES, _("More notes from officers: %(count)d.")),
    ]
    return Section(_("For staff only"), lines or [Line("", _("There are no restricted forecasts or notes."))])


def _forecast(facts: Facts) -> Iterator[Line]:
    table = SOURCES["polygons"].layer(Scene(facts.country, facts.event))
    for mark in table.marks:
        if mark.name == facts.country.territory.name:
            height = _("Highest at the coast: %(height)s") % {"height": mark.facts[0]}
            yield Line(
                _("The centre's polygon table (restricted)"), f"{wording.sentence(height)} {table.fault}".strip()
            )


def _officers_notes(facts: Facts, time: Times) -> Iterator[Line]:
    notes = [(each.seen_at, f"{clipped(each.place)}: {each.note}") for each in facts.sightings if each.note]
    noted = Entry.objects.filter(topic__in=facts.topics, action=NOTED)
    notes += [(entry.at, entry.summary) for entry in noted]
    notes += [(facts.event.opened_at, facts.event.note)] if facts.event.note else []
    for at, text in sorted(notes, reverse=True):
        yield Line(time(at), clipped(text, LONGEST_NOTE))
