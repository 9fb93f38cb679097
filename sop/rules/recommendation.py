"""What may be decided, and what we recommend: the difference between the position and what the verdict calls for."""

from dataclasses import dataclass
from datetime import datetime

from bulletins.model import Threat, severity
from sop.rules.position import LEVEL_OF, REST, Act, Change, Order, Position, PublicLevel

_ONLY = {"C": Act.NO_THREAT, "D": Act.REPORT_FINAL, "E": Act.REPORT_TEST, "F": Act.DRILL}
_EVACUATIONS = (Act.EVACUATE_AREAS, Act.EVACUATE_ALL)
_KEEP = Order(Act.NO_CHANGE)


@dataclass(frozen=True)
class Forecast:
    threat: str = ""
    level: str = ""
    first_arrival: datetime | None = None

    @property
    def severity(self) -> int:
        return severity(self.threat, self.level)


@dataclass(frozen=True)
class Situation:
    """All that a recommendation rests on."""

    now: datetime
    sop: str
    forecast: Forecast
    wanted: str  # what the Director's procedures give for the forecast
    position: Position
    in_force: bool = False  # a level stands until someone ends it. A statement of no threat does not.
    has_areas: bool = False
    has_decisions: bool = False
    unanswered: bool = True  # there is news that no person has decided on
    last_notice: str = ""  # with no alert: STAND_BY or NO_THREAT, if that is how the event was left
    ended: bool = False  # an alert has ended, and nothing has called for one since
    partners_waiting: bool = False  # the last that some heard was to get ready
    new_notice: bool = False  # a volcano notice has come since the last decision
    shaken: bool = False  # the earthquake was felt here, or is near enough to have been
    seen: Forecast = Forecast()  # at the last decision on the level in force
    ordered_on: Forecast = Forecast()  # at the last such decision that could have lowered it
    order_at: datetime | None = None  # for a distant wave, when the lead time begins
    call_until: datetime | None = None  # while SOP B's call to PTWC is still to be made
    update_from: datetime | None = None  # when to offer the public's next update


def choices(situation: Situation) -> list[Act]:
    """The all clear and a retraction are not among them, as neither follows from a verdict."""
    sop, top = situation.sop, situation.position.top()
    if not sop:
        return []
    actions = [_ONLY[sop]] if sop in _ONLY else []
    if top < PublicLevel.WATCH and sop in "AB":
        actions += [Act.NO_THREAT, Act.STAND_BY]
    elif top < PublicLevel.WATCH and sop == "D" and situation.partners_waiting:
        actions.append(Act.NO_THREAT)
    if sop in "AB" or top >= PublicLevel.WATCH:
        actions += [Act(action) for action in LEVEL_OF if action != Act.EVACUATE_AREAS or situation.has_areas]
    elif sop in "CD":
        actions.append(Act.INFORM)
    if situation.in_force:
        actions += [Act.UPDATE, Act.CANCEL]
    return [*actions, Act.NO_CHANGE] if situation.has_decisions else actions


def recommend(situation: Situation) -> Order | None:
    if not situation.sop:
        return None
    if situation.unanswered and situation.sop in "DEF":
        return Order(_ONLY[situation.sop])
    order = _under_a_level(situation) if situation.in_force else _with_none_in_force(situation)
    return Order(Act.UPDATE) if order == _KEEP and update_is_due(situation) else order


def update_is_due(situation: Situation) -> bool:
    return bool(situation.update_from and situation.update_from <= situation.now)


def called_for(situation: Situation) -> str:
    """What the verdict calls for at this moment. A distant wave gets a watch until the lead time."""
    far_off = situation.order_at and situation.now < situation.order_at
    return Act.WATCH if far_off and situation.wanted in LEVEL_OF else situation.wanted


def lacking(situation: Situation) -> frozenset[int]:
    """The zones for which the verdict calls for more than is in force."""
    action, position = called_for(situation), situation.position
    if action == Act.WATCH and position.top() > PublicLevel.WATCH:
        return frozenset()
    return Change(Order(action, with_statement=action == Act.STAND_BY), position).raised


def without_lowering(action: str, position: Position) -> Order:
    """The order that brings about what `action` asks, and repeats whatever is stronger."""
    level = max(LEVEL_OF.get(action, PublicLevel.NONE), position.top())
    if level < PublicLevel.WATCH:
        return Order(action)
    if level == PublicLevel.WARNING:
        if action == Act.EVACUATE_ALL or position.of(REST) == level:
            return Order(Act.EVACUATE_ALL)
        zones = Change(Order(action), position).zones if action == Act.EVACUATE_AREAS else position.at(level)
        return Order(Act.EVACUATE_AREAS, zones)
    repeated = Act.WATCH if level == PublicLevel.WATCH else Act.CLEAR_BEACHES
    return Order(repeated, None if action == repeated else position.at(level))


def _with_none_in_force(situation: Situation) -> Order:
    no_threat = Order(Act.NO_THREAT, with_statement=situation.shaken and situation.sop != "D")
    if situation.sop in "EF":
        return _KEEP
    if (situation.unanswered and situation.sop == "C") or (
        situation.partners_waiting and situation.wanted == Act.NO_THREAT
    ):
        return no_threat
    if situation.sop in "CD" or situation.ended:
        return _KEEP
    action = _for_now(situation)
    if action == situation.last_notice and not situation.new_notice:
        return _KEEP
    if action == Act.NO_THREAT:
        return no_threat
    return Order(action, with_statement=action == Act.STAND_BY and situation.forecast.threat == Threat.UNDETERMINED)


def _under_a_level(situation: Situation) -> Order:
    forecast, position, top = situation.forecast, situation.position, situation.position.top()
    fell = forecast.severity < situation.ordered_on.severity
    if situation.wanted == Act.NO_THREAT:
        # Once the waves have come and gone, an order to leave the sea ends with the all clear.
        ruled_out = fell and forecast.threat != Threat.PASSED
        return Order(Act.CANCEL) if ruled_out or top <= PublicLevel.WATCH else _KEEP
    action = _for_now(situation)
    if fell and action == Act.CLEAR_BEACHES and top == PublicLevel.WARNING:
        return Order(action)
    has_moved = forecast.severity > situation.seen.severity or forecast.first_arrival != situation.seen.first_arrival
    if action == Act.STAND_BY and top < PublicLevel.WATCH:
        return Order(action, with_statement=True) if has_moved or situation.new_notice else _KEEP
    if action in LEVEL_OF and (situation.unanswered or top <= PublicLevel.WATCH) and (zones := lacking(situation)):
        return Order(action, zones) if LEVEL_OF[action] < top else without_lowering(action, position)
    return without_lowering(Act.NO_CHANGE, position) if has_moved and forecast.threat == Threat.THREATENED else _KEEP


def _for_now(situation: Situation) -> str:
    """SOP B stands by for its call to PTWC before it evacuates, unless a watch has already bought that time."""
    action = called_for(situation)
    calling = situation.call_until and situation.now < situation.call_until
    return (
        Act.STAND_BY if action in _EVACUATIONS and calling and situation.position.top() < PublicLevel.WATCH else action
    )
