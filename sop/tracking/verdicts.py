"""An event's stored bulletins, put to the rules of the verdict."""

from collections.abc import Iterable

from bulletins.model import Kind, severity
from sop.models import Bulletin, Event, Source
from sop.rules import verdict as rules

FIRST_SIGNS: dict[str, rules.Verdict] = {
    Source.FELT: rules.FELT,
    Source.VOLCANO: rules.VOLCANO,
    Source.FEED: rules.LARGE_EARTHQUAKE,
    Source.SMALL: rules.SMALL_EARTHQUAKE,
}


def in_order(bulletins: Iterable[Bulletin]) -> list[Bulletin]:
    """As the centre sent them."""
    by_id = {bulletin.pk: bulletin for bulletin in bulletins}
    return [by_id[report.id] for report in rules.in_order(bulletin.report for bulletin in by_id.values())]


def of(event: Event, bulletins: Iterable[Bulletin]) -> rules.Verdict:
    is_quiet = event.source == Source.VOLCANO and event.volcano.get("colour") == "green"
    return rules.weigh(
        rules.QUIET_VOLCANO if is_quiet else FIRST_SIGNS.get(event.source), [bulletin.report for bulletin in bulletins]
    )


def trusted(event: Event, bulletins: list[Bulletin]) -> rules.Verdict:
    """By what could be read and came by a trusted route, if any of that is current. A feed is no such route."""
    usable = [row for row in bulletins if row.trusted and not row.ahead and row.kind != Kind.UNREADABLE]
    current = [] if all(row.old for row in usable) else usable
    return rules.weigh(None, [row.report for row in current]) if event.source == Source.FEED else of(event, current)


def centre_has_spoken(bulletins: Iterable[Bulletin]) -> bool:
    return any(row.trusted and (row.kind != Kind.UNREADABLE or row.classified_by_id) for row in bulletins)


def is_late(bulletin: Bulletin, ordered: list[Bulletin]) -> bool:
    """Whether a trusted message that follows it in its series, or corrects it, is already here."""
    later = ordered[ordered.index(bulletin) + 1 :]
    same = (other for other in later if other.series == bulletin.series and not other.classified_by_id)
    return any(other.trusted for other in same)


def outranked_threats(event: Event, bulletins: list[Bulletin]) -> list[Bulletin]:
    """Those classified by hand as graver than the verdict, which a readable bulletin has outranked."""
    by_hand = [row for row in bulletins if row.classified_by_id]
    return [row for row in by_hand if severity(row.threat, row.level) > event.severity]
