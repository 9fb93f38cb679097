"""The top of the console: is it real, are we threatened, what is in force, and the one next action."""

from dataclasses import dataclass
from datetime import datetime

from django.utils.translation import gettext as _
from django_fsm import can_proceed

from bulletins.model import Mode, Threat
from contacts.levels import LEVEL_MEANINGS, level_name
from contacts.models import Country, Staff
from sop.console import disagreement, timer
from sop.console.evidence import changes_in_words
from sop.console.next_action import is_overdue, next_action
from sop.deciding.asking import may_step_down
from sop.deciding.recommendation import call_deadline, call_to_ptwc, choices
from sop.deciding.standing_order import automatic_action
from sop.models import ENDED, Decision, Event, Source
from sop.receiving.matching import lies_elsewhere
from sop.rules.position import PublicLevel
from sop.telling import earthquakes, other_threats, wording
from sop.tracking import alarms, nation, positions, verdicts
from sop.tracking.alarms import Cause
from sop.tracking.events import sops_open_to
from sop.tracking.regrouping import joinable

_SOUNDS: dict[str, str] = {
    **dict.fromkeys((Cause.NEW, Cause.UNDECIDED), "new"),
    **dict.fromkeys(
        (Cause.RISE, Cause.CONFIRMED, Cause.EARLIER, Cause.WAVE_SEEN, Cause.UNMET, Cause.LEAD_TIME), "raised"
    ),
    Cause.FALL: "lowered",
}


@dataclass(frozen=True)
class Level:
    key: str
    name: str
    order: str  # what it asks of the public
    zones: str


def sound(event: Event) -> str:
    """Which of the sounds in `sounds.js` its alarm makes."""
    return _SOUNDS.get(event.alarm_cause, "updated")


def tone(event: Event) -> str:
    level = PublicLevel.of(event.public_level) if event.in_force else PublicLevel.NONE
    if event.is_rehearsal:
        return "drill"
    if level == PublicLevel.WARNING:
        return "danger"
    if not event.in_force and (not event.is_open or event.old or event.state in ENDED):
        return "calm"
    if event.threat == Threat.THREATENED and (level != PublicLevel.WATCH or event.needs_decision):
        return "danger"
    if event.severity or event.in_force or event.is_contradicted:
        return "doubt"
    return "safe" if event.threat == Threat.NOT_THREATENED else "calm"


def position_headline(event: Event, country: Country) -> str:
    """What heads the console in place of the verdict, where that alone would mislead. It asks no query."""
    if event.state in ENDED:
        return event.get_state_display()
    if event.is_contradicted:
        return str(Cause.WAVE_SEEN.label)
    if event.is_alerting and event.threat != Threat.THREATENED:
        return _("Still in force: %(level)s") % {"level": level_name(country, event.public_level)}
    return ""


def own_verdict(event: Event, country: Country, *, beside_a_threat: bool) -> str:
    """One event's good news must not read as the country's while another's threat stands."""
    if beside_a_threat and event.threat == Threat.NOT_THREATENED:
        return _("No threat from this event")
    return wording.headline(event, country)


def other_threat_names(event: Event, country: Country) -> str:
    others = other_threats.besides(event) if event.is_open else []
    return ", ".join(other_threats.name(other.event, country, with_time=other.has_namesake) for other in others)


def summary_context(event: Event, country: Country, user: Staff) -> dict[str, object]:
    bulletins = verdicts.in_order(event.bulletins.defer("text"))
    report = verdicts.of(event, bulletins).report
    basis = next((bulletin for bulletin in bulletins if report and bulletin.pk == report.id), None)
    newest = max(bulletins, key=lambda bulletin: bulletin.pk, default=None)
    warnings = {wording.remark(warning) for each in {basis, newest} if each for warning in each.warnings}
    if event.is_open and verdicts.outranked_threats(event, bulletins):
        warnings.add(_("A message classified by hand says more than the readable bulletin. Check with PTWC."))
    if event.is_open and event.source == Source.FELT and event.threat == Threat.NOT_THREATENED:
        warnings.add(_("Strong shaking can still set off a local landslide wave."))
    has_order = PublicLevel.of(event.public_level) >= PublicLevel.WATCH
    call = call_to_ptwc(event) if event.is_open and event.threat == Threat.THREATENED else None
    others = joinable(event) if event.is_open else []
    return {
        "tone": tone(event),
        "reasons": [wording.remark(reason) for reason in basis.reasons] if basis else [],
        "volcano": wording.script_values(event, country)["volcano"] if event.volcano else "",
        "outlook": earthquakes.outlook(quake) if (quake := earthquakes.from_feed(event)) else "",
        "bulletin_due_at": event.bulletin_due_at if alarms.awaits_bulletin(event) else None,
        "ring_the_centre": alarms.is_time_to_ring(event),
        "warnings": sorted(warnings),
        "newest": newest,
        "changes": changes_in_words(newest, in_brief=True) if newest else [],
        "alarm_cause": Cause(event.alarm_cause).label if event.alarm_at else "",
        "overdue": is_overdue(event),
        "next": next_action(event, country, user),
        "basis": basis,
        "disagreement": disagreement.of(event, country),
        "automatic": automatic_action(event, country) if event.release_at else None,
        "call": None if has_order and not event.order_at else call,
        "call_by": call_deadline(event) if call and not has_order else None,
        "may_decide": bool(choices(event)),
        "may_step_down": may_step_down(user, event),
        "other_threat": "" if event.severity and event.state not in ENDED else other_threat_names(event, country),
        "may_close": can_proceed(event.close),
        "may_change_sop": bool(sops_open_to(event)),
        "may_regroup": bool(others)
        or (event.is_open and not event.scope and len(bulletins) > (event.source == Source.BULLETIN)),
        "likely_same": _likely_same(event, others),
        **_in_force(event, country),
    }


def _likely_same(event: Event, others: list[Event]) -> list[Event]:
    """One of the two has no bulletin, and the other may explain it."""
    unexplained = [each for each in (event, *others) if each.source != Source.BULLETIN and not each.bulletins.exists()]
    if event in unexplained:
        return [each for each in others if each not in unexplained and not lies_elsewhere(event, each)]
    return [each for each in unexplained if not lies_elsewhere(each, event)]


def _in_force(event: Event, country: Country) -> dict[str, object]:
    picture = nation.of_event(event, country)
    statement = next(iter(picture.statements), None)
    levels = [
        Level(
            level.key,
            level_name(country, level.key),
            str(LEVEL_MEANINGS[level.key]) if level >= PublicLevel.WATCH else "",
            positions.in_words(zones, picture.names),
        )
        for level, zones in (positions.by_level(picture.position, picture.names) if statement else [])
        if level
    ]
    others = Event.objects.in_force().filter(mode=Mode.LIVE).exclude(pk=event.pk).exclude(public_level="")
    elsewhere = sorted(others, key=lambda other: PublicLevel.of(other.public_level), reverse=True)
    # An event that asks for nothing gives way to another's alert.
    is_minor = event.mode == Mode.LIVE and not (event.is_alerting or event.is_contradicted)
    is_minor &= not event.severity or event.state in ENDED
    greater = elsewhere.pop(0) if is_minor and elsewhere and elsewhere[0].is_alerting else None
    has_own_lead = (levels and event.is_alerting) or (event.state in ENDED and not levels)
    began = _last_change(event) if statement else None
    return {
        "greater": greater,
        "elsewhere": elsewhere,
        "picture": picture,
        "statement": statement,
        "began": began,
        "sooner": _promised_sooner(event, statement, country),
        "gave_way": began.before.top().key if began and began.before.top() > began.after.top() else "",
        "levels": levels,
        "force_leads": bool(greater or (has_own_lead and not event.is_contradicted)),
        "timer": timer.of(event, statement.next_update if statement else None),
    }


def _promised_sooner(event: Event, statement: Decision | None, country: Country) -> datetime | None:
    """The status page gives one time for all events, which another event can bring forward."""
    own = statement.next_update if statement and event.in_force and event.mode == Mode.LIVE else None
    if not (own and Event.objects.threats().exclude(pk=event.pk).exists()):
        return None
    national = nation.national(country).next_update
    return national if national and national < own else None


def _last_change(event: Event) -> Decision:
    """An update that changes no level does not restart the time in force."""
    statements = list(event.decisions.public().only("at", "by", "zones", "zones_before", "event").order_by("-pk"))
    return next((each for each in statements if each.after != each.before), statements[-1])
