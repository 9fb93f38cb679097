"""Taking what a partner's page posts: an acknowledgement, a note, and any reports."""

from dataclasses import dataclass, field

from django.http import QueryDict
from django.utils.translation import gettext as _

from dispatch.chasing import reporting
from dispatch.chasing.acknowledgements import LONGEST_NOTE, acknowledge_all, one_line
from dispatch.chasing.offers import Offer, offer_for
from dispatch.chasing.reporting import ReportError
from dispatch.models import Channel, Notification, Via
from dispatch.models.reports import TROUBLE, Kind
from dispatch.sending import shared_numbers

_LONGEST_COUNT = 20


@dataclass
class Outcome:
    reported: bool = False
    note: str = ""  # as typed, unless it went with a report
    errors: list[str] = field(default_factory=list)
    typed: dict[str, dict[str, str]] = field(default_factory=dict)  # a refused shelter's fields, by prefix


def by_prefix(own: Notification, others: list[Notification]) -> dict[str, Notification]:
    """Partners who share a number share a page, on which each has fields of their own."""
    return {"": own} | {f"{other.pk}-": other for other in others}


def take(linked: Notification, posted: QueryDict) -> Outcome:
    """One part that is refused stops no other: a bad count must not hold up a call for help."""
    texts, name = linked.deliveries.filter(channel=Channel.SMS), posted.get("name", "")
    outcome = Outcome(note=one_line(posted.get("note", ""), LONGEST_NOTE))
    acknowledge_all(linked, texts, Via.LINK, name=name)
    for prefix, notification in by_prefix(linked, shared_numbers.reached_with(texts)).items():
        tapped, count, place = (
            one_line(posted.get(prefix + key, ""), LONGEST_NOTE) for key in ("report", "count", "shelter")
        )
        if tapped and tapped != Kind.SHELTER_OPEN:
            try:
                _store(offer_for(notification), tapped, outcome)
            except ReportError as error:
                outcome.errors.append(str(error))
        # The keyboard's Go presses the form's first button, so a number counts whichever was pressed.
        if count or tapped == Kind.SHELTER_OPEN:
            try:
                value = f"{Kind.SHELTER_OPEN}:{place}" if place else Kind.SHELTER_OPEN
                _store(offer_for(notification), value, outcome, _number(count))
            except ReportError as error:
                outcome.errors.append(_("The shelter was not reported. %(reason)s") % {"reason": error})
                outcome.typed[prefix] = {"count": count, "shelter": place, "error": str(error)}
    if outcome.note:
        acknowledge_all(linked, texts, Via.LINK, note=outcome.note)
    return outcome


def _store(offer: Offer, value: str, outcome: Outcome, count: int | None = None) -> None:
    choice = offer.find(value)
    if choice is None:
        raise ReportError(_("That report does not fit this message, so it was not taken. Send a note, or telephone."))
    words = outcome.note if choice.kind in TROUBLE else ""  # so that the alarm says what is wrong
    asked = offer.call_for_help if choice.kind == Kind.NEED_HELP else None
    as_before = asked.text if asked and asked.by is None else ""
    reporting.report(offer.notification, choice.kind, zone=choice.zone, count=count, text=words or as_before)
    outcome.reported, outcome.note = True, "" if words else outcome.note


def _number(typed: str) -> int | None:
    if typed and not (typed.isdecimal() and len(typed) <= _LONGEST_COUNT):
        raise reporting.bad_count()
    return int(typed) if typed else None
