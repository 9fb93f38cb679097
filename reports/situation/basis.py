"""What a paragraph or an e-mail rests on: what the public has been told. Once it has changed, it never changes back."""

from django.db.models import Q, QuerySet

from bulletins.model import Mode, Threat
from contacts.models import Country
from sop.models import ENDINGS, Action, Decision, Event, Source
from sop.rules.position import REST, Position, PublicLevel, strongest


def of(event: Event, country: Country) -> str:
    """The decisions are gone through in order, as the present levels cannot show that they went and came back."""
    events = _alongside(event)
    standing: dict[Event, Position] = {}
    position, last_change = Position(), None
    for decision in Decision.objects.filter(event__in=events).select_related("event").defer("areas"):
        standing = {each: own for each, own in standing.items() if not each.closed_at or each.closed_at >= decision.at}
        if decision.zones is not None:
            # Another event's "no threat" is never shown over an alert, and lapses by itself.
            speaks = decision.in_doubt or decision.event == event
            standing[decision.event] = decision.after if speaks else Position()
        before, position = position, strongest(*standing.values())
        if position.above(before) or before.above(position) or (decision.event == event and _ends(decision, position)):
            last_change = decision.pk
    # An event can also lose its level with no decision, by being closed.
    position = strongest(*(own for each, own in standing.items() if each.public_level))
    rest = position.of(REST)
    apart = sorted((zone, level.key) for zone, level in position.levels.items() if level != rest)
    # With no alert to stand over it, a new threat puts "being assessed" in the headline.
    threats = _threats(events) if country.shows_assessing and position.top() < PublicLevel.WATCH else 0
    return repr((last_change, rest.key, apart, threats))


def _alongside(event: Event) -> QuerySet[Event]:
    if event.is_rehearsal:
        return Event.objects.filter(pk=event.pk)
    return Event.objects.filter(Q(closed_at=None) | Q(closed_at__gte=event.opened_at), mode=Mode.LIVE)


def _ends(decision: Decision, position: Position) -> bool:
    return decision.action in ENDINGS or (decision.action == Action.NO_THREAT and position.top() < PublicLevel.WATCH)


def _threats(events: QuerySet[Event]) -> int:
    """Those that ever were one, so that it does not fall when one is settled."""
    told = Q(bulletins__trusted=True, bulletins__threat__in=[Threat.THREATENED, Threat.UNDETERMINED])
    return events.filter(told | Q(source=Source.FELT)).distinct().count()
