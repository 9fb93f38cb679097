"""Writing a CAP 1.2 document. The schema fixes the order of the elements."""

import re
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from django.conf import settings
from django.urls import reverse
from django.utils import timezone, translation

from contacts.languages import fallback_of
from contacts.languages.catalogue import BORROWED, marking_borrowed
from contacts.models import Country, VulnerableArea
from contacts.outlines import uncrossed
from publish import territory, wording
from publish.models import CapMessage, Kind
from publish.wording import Section
from sop.models import Action
from sop.rules.position import REST, PublicLevel
from sop.telling import cell_texts
from sop.telling.statements import Statement
from sop.tracking import positions

NAMESPACE = "urn:oasis:names:tc:emergency:cap:1.2"
MEDIA_TYPE = "application/cap+xml"

# responseType, urgency, severity and certainty. Cell broadcast gateways commonly drop what is less than Severe.
_EVACUATE = ("Evacuate", "Immediate", "Extreme", "Likely")
_CODES: dict[str, tuple[str, str, str, str]] = {
    Action.EVACUATE_ALL: _EVACUATE,
    Action.EVACUATE_AREAS: _EVACUATE,
    Action.CLEAR_BEACHES: ("Avoid", "Immediate", "Severe", "Likely"),
    Action.WATCH: ("Prepare", "Future", "Severe", "Possible"),
    Action.INFORM: ("Monitor", "Expected", "Minor", "Possible"),
    Action.NO_THREAT: ("None", "Expected", "Minor", "Unlikely"),
    Action.CANCEL: ("AllClear", "Past", "Minor", "Unlikely"),
    Action.DRILL: ("None", "Unknown", "Minor", "Unknown"),
    Action.ALL_CLEAR: ("AllClear", "Past", "Minor", "Observed"),
    Action.RETRACTION: ("AllClear", "Past", "Minor", "Unlikely"),
}
_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def document(message: CapMessage, chain: Sequence[CapMessage], country: Country, public_url: str) -> str:
    """`chain` is every message that this one replaces, oldest first."""
    alert = Element("alert", xmlns=NAMESPACE)
    add(alert, "identifier", message.identifier)
    add(alert, "sender", message.sender)
    add(alert, "sent", moment(message.sent))
    add(alert, "status", message.status)
    add(alert, "msgType", "Alert" if not chain else "Cancel" if message.kind == Kind.CANCEL else "Update")
    add(alert, "scope", "Public")
    add(alert, "note", _note(message))
    # Reference the whole chain: a receiver may have missed some messages, and sirens get no renewals.
    add(alert, "references", " ".join(f"{old.sender},{old.identifier},{moment(old.sent)}" for old in chain))
    add(alert, "incidents", (chain[0] if chain else message).identifier)
    statement = Statement(message.decision, country)
    sections = _sections(message, statement)
    pages = _pages_by_language(message, sections, country)
    for section in sections:
        shapes = _shapes(statement, section)
        for language, page in pages.items():
            web = public_url and public_url + reverse("publish:status_in", args=[page])
            with translation.override(language):
                info = SubElement(alert, "info")
                _info(info, message, statement, section, web)
                _areas(info, statement, section, shapes)
    return serialise(alert)


def moment(value: datetime) -> str:
    return f"{value.astimezone(UTC):%Y-%m-%dT%H:%M:%S}-00:00"


def add(parent: Element, name: str, text: str) -> None:
    """Add an element, unless it would be empty."""
    if text:
        SubElement(parent, name).text = _NOT_XML.sub("", text)


def serialise(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def words_of(message: CapMessage, country: Country) -> wording.Words:
    """Those of its strongest level."""
    statement = Statement(message.decision, country)
    return _words(message, statement, _sections(message, statement)[0])


def _words(message: CapMessage, statement: Statement, section: Section) -> wording.Words:
    if _ends_rehearsal(message):
        return wording.rehearsal_ended(message.event, statement.country)
    return wording.words_of(statement, section)


def _sections(message: CapMessage, statement: Statement) -> list[Section]:
    found = wording.sections(statement)
    if _ends_rehearsal(message):
        return [Section(Action.RETRACTION, PublicLevel.NONE, found[0].zones if len(found) == 1 else frozenset())]
    return [each for each in found if each.level or message.kind != Kind.RENEWAL]


def _pages_by_language(message: CapMessage, sections: list[Section], country: Country) -> dict[str, str]:
    """The languages to write it in, each with that of the status page to link to.

    An added language that cannot say all of it gives way to its fallback. It does so for every level at once, or a
    receiver that picks one language could show the advisory and miss the warning.
    """
    wanted, pages = country.languages or [country.language], {}
    for language in wanted:
        fallback = fallback_of(language)
        written = fallback if fallback != language and _borrows(language, message, sections, country) else language
        pages[written] = written if written in wanted else language
    return pages


def _borrows(language: str, message: CapMessage, sections: list[Section], country: Country) -> bool:
    """Whether any of its words in an added language would be the fallback's."""
    statement, trial = _MarkingBorrowed(message.decision, country), Element("info")
    with translation.override(language), marking_borrowed():
        for section in sections:
            _info(trial, message, statement, section, "")
            _areas(trial, statement, section, {zone: [] for zone in section.zones or [REST]})
    return any(BORROWED in text for text in trial.itertext())


class _MarkingBorrowed(Statement):
    """Scripts are stored with the event, so gettext cannot mark one that is the fallback's."""

    def script(self, key: str, groups: Collection[int] = (), occasion: str = "") -> dict[str, str]:
        own = super().script(key, groups, occasion)
        with translation.override(fallback_of(translation.get_language())):
            is_borrowed = own == super().script(key, groups, occasion)
        return {form: BORROWED + text for form, text in own.items()} if is_borrowed else own


def _ends_rehearsal(message: CapMessage) -> bool:
    """Whether the message cancels an alert because its drill or exercise was closed, with no decision to do so."""
    return message.kind == Kind.CANCEL and not message.decision.is_ending


def _note(message: CapMessage) -> str:
    if settings.TWFP_DEMO:
        return "From a demonstration of TWFP. Nothing here is real."
    return "" if message.is_actual else f"This is only a rehearsal ({message.event.mode}). There is no tsunami."


def _info(info: Element, message: CapMessage, statement: Statement, section: Section, web: str) -> None:
    decision, language, words = message.decision, translation.get_language(), _words(message, statement, section)
    is_calm = section.action == Action.INFORM and not decision.in_doubt
    codes = _CODES[Action.NO_THREAT if is_calm else section.action]
    rows = statement.arrivals_in(section.zones or statement.names)
    arrival = (rows[0].time if rows else decision.first_arrival) if section.level >= PublicLevel.WATCH else None
    add(info, "language", language)
    add(info, "category", "Geo")
    add(info, "event", words.event)
    for name, code in zip(("responseType", "urgency", "severity", "certainty"), codes, strict=True):
        add(info, name, code)
    add(info, "effective", moment(min(message.sent, timezone.now())))  # `sent` lies ahead if the clock was set back
    if section.level >= PublicLevel.WATCH:  # some receivers reject an onset before `sent`
        add(info, "onset", moment(max(arrival or message.sent, message.sent)))
    add(info, "expires", moment(message.expires))
    add(info, "senderName", statement.country.focal_point_name)
    add(info, "headline", words.headline)
    add(info, "description", words.description)
    add(info, "instruction", words.instruction)
    add(info, "web", web)
    _pair(info, "parameter", "TWFP-Kind", message.kind)
    _pair(info, "parameter", "TWFP-Level", section.level.key)
    if arrival:
        _pair(info, "parameter", "predictedArrivalTime", moment(arrival))
    texts = cell_texts.for_level(statement, section.level, section.zones)
    _pair(info, "parameter", "CMAMtext", texts.short)  # the names that cell broadcast gateways read
    _pair(info, "parameter", "CMAMlongtext", texts.long)


def _shapes(statement: Statement, section: Section) -> dict[int, list[Any]]:
    """Each zone's rings. CAP has no holes, so the rest of the coast takes the whole country's."""
    outlines = {area["id"]: area["outline"] for area in statement.decision.areas}
    outlines |= VulnerableArea.objects.filter(pk__in=section.zones - outlines.keys()).values_list("pk", "outline")
    if REST in section.zones or not section.zones:
        outlines[REST] = [] if _is_partial_ending(statement, section) else _country_rings(statement.country)
    return {
        zone: [piece for ring in outlines.get(zone, ()) for piece in uncrossed(ring)]
        for zone in section.zones or [REST]
    }


def _is_partial_ending(statement: Statement, section: Section) -> bool:
    return bool(not section.level and statement.after.top() and section.action == Action.ALL_CLEAR)


def _areas(info: Element, statement: Statement, section: Section, shapes: dict[int, list[Any]]) -> None:
    country = statement.country
    for zone in (each for each in statement.names if each in shapes):
        name = positions.label(zone, statement.names) if section.zones else wording.whole_country(country)
        area = SubElement(info, "area")
        SubElement(area, "areaDesc").text = _NOT_XML.sub("", name)
        for ring in shapes[zone]:
            add(area, "polygon", " ".join(f"{latitude:.5f},{longitude:.5f}" for longitude, latitude in ring))
        if section.zones:
            _pair(area, "geocode", "TWFP-Zone", f"{country.code}-{zone}")
        # A zone with no shape is warned by the country's code, which must never be given the all clear for it.
        if (zone == REST or not shapes[zone]) and not _is_partial_ending(statement, section):
            _pair(area, "geocode", "ISO 3166-2" if "-" in country.code else "ISO 3166-1", country.code)


def _country_rings(country: Country) -> list[Any]:
    """The map lacks the smallest cays, so the Director's own outlines of them are added."""
    around = territory.outline(country.code)
    cays = VulnerableArea.objects.filter(outlying=True).values_list("outline", flat=True) if around else []
    return [*around, *(ring for outline in cays for ring in outline)]


def _pair(parent: Element, tag: str, name: str, value: str) -> None:
    pair = SubElement(parent, tag)
    add(pair, "valueName", name)
    add(pair, "value", value)
