"""Writing a CAP 1.2 document. The schema fixes the order of the elements."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from django.conf import settings
from django.urls import reverse
from django.utils import timezone, translation

from contacts.models import Country, VulnerableArea
from publish import territory, wording
from publish.models import CapMessage, Kind
from sop.models import ALERTS, Action

NAMESPACE = "urn:oasis:names:tc:emergency:cap:1.2"
MEDIA_TYPE = "application/cap+xml"

# responseType, urgency, severity and certainty. Cell broadcast gateways commonly drop what is less than Severe.
_EVACUATE = ("Evacuate", "Immediate", "Extreme", "Likely")
_CODES: dict[str, tuple[str, str, str, str]] = {
    Action.EVACUATE_ALL: _EVACUATE,
    Action.EVACUATE_AREAS: _EVACUATE,
    Action.CLEAR_BEACHES: ("Avoid", "Immediate", "Severe", "Likely"),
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
    areas = wording.areas_of(message.decision)
    for language in country.languages or [country.language]:
        with translation.override(language):
            _info(SubElement(alert, "info"), message, country, areas, public_url)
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
    if _ends_rehearsal(message):
        return wording.rehearsal_ended(message.event, country)
    return wording.words(message.decision, country, message.decision.areas)


def _ends_rehearsal(message: CapMessage) -> bool:
    """Whether the message cancels an alert because its drill or exercise was closed, with no decision to do so."""
    return message.kind == Kind.CANCEL and message.decision.action != Action.RETRACTION


def _note(message: CapMessage) -> str:
    if settings.TWFP_DEMO:
        return "From a demonstration of TWFP. Nothing here is real."
    return "" if message.is_actual else f"This is only a rehearsal ({message.event.mode}). There is no tsunami."


def _info(info: Element, message: CapMessage, country: Country, areas: list[dict[str, Any]], public_url: str) -> None:
    decision, language, words = message.decision, translation.get_language(), words_of(message, country)
    action = Action.RETRACTION if _ends_rehearsal(message) else decision.action
    add(info, "language", language)
    add(info, "category", "Geo")
    add(info, "event", words.event)
    for name, code in zip(("responseType", "urgency", "severity", "certainty"), _CODES[action], strict=True):
        add(info, name, code)
    add(info, "effective", moment(min(message.sent, timezone.now())))  # `sent` lies ahead if the clock was set back
    if action in ALERTS:
        add(info, "onset", moment(decision.first_arrival or decision.at))  # with no forecast, assume now
    add(info, "expires", moment(message.expires))
    add(info, "senderName", country.focal_point_name)
    add(info, "headline", words.headline)
    add(info, "description", words.description)
    add(info, "instruction", words.instruction)
    if public_url and message.is_actual:
        add(info, "web", public_url + reverse("publish:status_in", args=[language]))
    _pair(info, "parameter", "TWFP-Kind", message.kind)
    for listed in areas:
        _area(info, listed["name"], listed["outline"])
    if not areas:
        area = _area(info, wording.whole_country(country), _country_rings(country))
        _pair(area, "geocode", "ISO 3166-2" if "-" in country.code else "ISO 3166-1", country.code)


def _country_rings(country: Country) -> list[Any]:
    """The map lacks the smallest cays, so the Director's own outlines of them are added."""
    around = territory.outline(country.code)
    cays = VulnerableArea.objects.filter(outlying=True).values_list("outline", flat=True) if around else []
    return [*around, *(ring for outline in cays for ring in outline)]


def _area(info: Element, name: str, rings: Sequence[Sequence[Sequence[float]]]) -> Element:
    area = SubElement(info, "area")
    SubElement(area, "areaDesc").text = _NOT_XML.sub("", name)
    for ring in rings:
        points = [f"{latitude:.5f},{longitude:.5f}" for longitude, latitude in ring]
        if len(set(points)) > 2:
            add(area, "polygon", " ".join(points if points[0] == points[-1] else [*points, points[0]]))
    return area


def _pair(parent: Element, tag: str, name: str, value: str) -> None:
    pair = SubElement(parent, tag)
    add(pair, "valueName", name)
    add(pair, "value", value)
