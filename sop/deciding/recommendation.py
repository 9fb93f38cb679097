"""Putting an event to the rules of recommendation."""

from dataclasses import replace
from datetime import datetime, timedelta

from django.utils import timezone

from bulletins.assessment import NEARBY_KM
from bulletins.model import Level, Threat
from contacts.models import Country, VulnerableArea
from core.times import CLOCKS_MAY_DIFFER
from sop.models import ENDED, Action, Event, Sop, Source, State, Step
from sop.protocol import checklists, procedures
from sop.protocol.steps import CALL_PTWC
from sop.rules import recommendation as rules
from sop.rules.position import Change, Order
from sop.rules.recommendation import Forecast, Situation
from sop.telling.audiences import partners_are_waiting
from sop.tracking import clocks, positions

CALL_PTWC_FOR = timedelta(minutes=20)
TIME_TO_EVACUATE = timedelta(hours=1)  # SOP B's call may not eat into this much before the first wave

_LEFT_WITH: dict[str, str] = {State.STANDING_BY: Action.STAND_BY, State.MONITORING: Action.NO_THREAT}


def situation(event: Event, country: Country) -> Situation:
    has_basis = event.source != Source.BULLETIN or event.bulletins.exists()
    decisions = list(event.decisions.select_related("by").defer("areas"))
    set_level = [each for each in decisions if each.zones is not None and each.action != Action.UPDATE]
    seen = [each for each in decisions if each in set_level or each.action == Action.NO_CHANGE]
    # An officer's "no change" must not hide from the Director that the alert could be lowered.
    ordered = [each for each in seen if each in set_level or (each.by and each.by.may_give_all_clear)]
    statement = positions.statement_of(event) if event.in_force else None
    threatened = event.threat == Threat.THREATENED
    return Situation(
        now=timezone.now(),
        sop=event.sop if event.is_open else "",
        forecast=Forecast(event.threat, event.level, event.first_arrival),
        wanted=for_verdict(event, country, event.threat, event.level) if has_basis else Action.NO_THREAT,
        position=positions.position_of(event),
        in_force=event.in_force,
        has_areas=VulnerableArea.objects.exists(),
        has_decisions=bool(decisions),
        unanswered=event.needs_decision,
        last_notice=_LEFT_WITH.get(event.state, ""),
        ended=event.state in ENDED,
        partners_waiting=partners_are_waiting(event) or (event.is_rehearsal and event.state == State.STANDING_BY),
        new_notice=bool(decisions) and decisions[-1].revision < event.notice_revision,
        shaken=_was_shaken(event, country),
        seen=seen[-1].forecast if seen else Forecast(),
        ordered_on=ordered[-1].forecast if ordered else Forecast(),
        order_at=_order_at(event, event.first_arrival),
        call_until=call_deadline(event) if threatened and call_to_ptwc(event) else None,
        update_from=statement.remind_at if statement else None,
    )


def choices(event: Event) -> list[Action]:
    return [Action(action) for action in rules.choices(situation(event, Country.current()))]


def advice(event: Event, country: Country) -> Order | None:
    """The recommended order, with its zones."""
    return rules.recommend(situation(event, country))


def recommend(event: Event, country: Country) -> Action | None:
    order = advice(event, country)
    return Action(order.action) if order else None


def calls_for_more(event: Event, forecast: Forecast) -> bool:
    """Whether a forecast calls for more than is in force in some zone."""
    country = Country.current()
    wanted = for_verdict(event, country, forecast.threat, forecast.level)
    order_at = _order_at(event, forecast.first_arrival)
    now = Situation(timezone.now(), event.sop, forecast, wanted, positions.position_of(event), order_at=order_at)
    # A statement of no threat answers no threat.
    return bool(forecast.severity and (not event.in_force or rules.lacking(now)))


def calls_for_less(event: Event) -> bool:
    if not event.in_force:
        return False
    now = replace(situation(event, Country.current()), unanswered=False)
    order = rules.recommend(now)
    return bool(order and Change(order, now.position).lowered)


def for_verdict(event: Event, country: Country, threat: str, level: str) -> Action:
    """The action that the event's copy of the procedures gives for a verdict."""
    if threat not in (Threat.THREATENED, Threat.UNDETERMINED):
        return Action.NO_THREAT
    case = level or Level.POSSIBLE
    if threat == Threat.UNDETERMINED:
        case = procedures.UNDETERMINED
    elif event.source == Source.FELT and level == Level.POSSIBLE:
        case = procedures.FELT
    action = event.procedure.content["recommendations"][case]
    if action != procedures.EVACUATE:
        return Action(action)
    listed = country.areas_complete and VulnerableArea.objects.exists()
    return Action.EVACUATE_AREAS if listed else Action.EVACUATE_ALL


def lead_time_begins(event: Event, first_arrival: datetime | None) -> datetime | None:
    """For a distant threat, the moment from which the evacuation is recommended. None is at once."""
    if event.sop != Sop.B or event.threat != Threat.THREATENED or not first_arrival:
        return None
    minutes = Country.current().lead_time
    return first_arrival - timedelta(minutes=minutes) if minutes else None


def _order_at(event: Event, first_arrival: datetime | None) -> datetime | None:
    """The rules go by the real clock."""
    moment = lead_time_begins(event, first_arrival)
    return moment and clocks.of(event).as_real(moment)


def _was_shaken(event: Event, country: Country) -> bool:
    latitude, longitude = event.bulletins.exclude(latitude=None).values_list("latitude", "longitude").last() or (
        None,
        None,
    )
    is_near = (
        latitude is not None
        and longitude is not None
        and country.territory.distance_km(latitude, longitude) <= NEARBY_KM
    )
    return event.source in (Source.FELT, Source.SMALL) or is_near


def call_to_ptwc(event: Event) -> Step | None:
    """SOP B's call, while it is still to be made."""
    return checklists.open_step(event, CALL_PTWC) if event.sop == Sop.B else None


def call_deadline(event: Event) -> datetime:
    """When SOP B must go on, call or no call: 20 minutes from standing by for the threat, or sooner if it is near."""
    checklist = checklists.current(event)
    assert checklist
    threatened = {"threat": Threat.THREATENED}
    stood_by = event.decisions.filter(action=Action.STAND_BY, at__gte=checklist.opened_at, **threatened)
    named = event.bulletins.filter(**threatened).values_list("received_at", flat=True).first()
    began = stood_by.values_list("at", flat=True).first() or max(checklist.opened_at, named or checklist.opened_at)
    now = timezone.now()
    # After the clock is set back, nobody knows how long the call has taken. It must not put off an evacuation.
    deadline = now if began - now > CLOCKS_MAY_DIFFER else began + CALL_PTWC_FOR
    if not event.first_arrival:
        return deadline
    return min(deadline, clocks.of(event).as_real(event.first_arrival - TIME_TO_EVACUATE))
