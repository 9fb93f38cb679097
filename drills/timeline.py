"""An exercise's cues: the scenario's own, and the controller's injects."""

from datetime import UTC, datetime, timedelta

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.model import Kind
from contacts.models import Country, Staff
from drills import own_scenario, wording
from drills.journal import locked, log
from drills.models import OUTSIDE, OWN, Cue, Drill
from drills.scenarios import SCENARIOS, Scenario
from sop.locking import Refused


def as_written(drill: Drill, country: Country) -> Scenario | None:
    """Its scenario before any change to our figures. Uploaded and e-mailed messages have none."""
    return (
        own_scenario.build(drill.own_scenario, country.code) if drill.scenario == OWN else SCENARIOS.get(drill.scenario)
    )


def scenario_of(drill: Drill, country: Country) -> Scenario | None:
    written = as_written(drill, country)
    return written.for_us(country.code, drill.our_minutes, drill.our_height_m) if written else None


def title(kind: str, number: int | None) -> str:
    titles: dict[str, str] = {
        Kind.INFORMATION: _("Information statement %(number)s"),
        Kind.FINAL: _("Final message %(number)s"),
    }
    return (titles.get(kind, _("Threat message %(number)s")) % {"number": number or ""}).strip()


def lay_out(drill: Drill, country: Country) -> None:
    """Rebuild the unreleased cues from the scenario. Call it with the drill locked."""
    waiting = drill.cues.filter(released_at=None)
    waiting.exclude(number=None).delete()
    if drill.scenario != OUTSIDE:
        waiting.filter(kind=Cue.Kind.UPLOAD).delete()
    scenario = scenario_of(drill, country)
    if scenario is None:
        return
    cues = [
        Cue(kind=Cue.Kind.SCENARIO, number=n, offset=timedelta(minutes=minute), title=title(scenario.kind(n), n))
        for n, minute in enumerate(scenario.timeline, 1)
    ]
    cues += [
        Cue(kind=Cue.Kind.INJECT, number=n, offset=timedelta(minutes=minute), title=_("Inject"), text=text)
        for n, minute, text in wording.injects(scenario, country)
    ]
    released = set(drill.cues.values_list("kind", "number"))
    for cue in cues:
        cue.drill = drill
    Cue.objects.bulk_create(cue for cue in cues if (cue.kind, cue.number) not in released)


def whole_minute(moment: datetime) -> datetime:
    return moment.astimezone(UTC).replace(second=0, microsecond=0)


def lead_in(drill: Drill) -> timedelta:
    """From the origin to the first bulletin."""
    first = drill.cues.exclude(kind=Cue.Kind.INJECT).first()
    return first.offset if first else timedelta()


def check_open(drill: Drill) -> None:
    if not drill.scenario or not (drill.is_scheduled or drill.is_under_way):
        raise Refused(gettext_lazy("Only an exercise that is scheduled or under way has a timeline to change."))


def add_inject(drill: Drill, text: str, *, minutes: int | None, by: Staff) -> Cue:
    """With no `minutes`, it is due now."""
    with locked(drill):
        check_open(drill)
        offset = drill.elapsed() if minutes is None else timedelta(minutes=minutes)
        cue = drill.cues.create(kind=Cue.Kind.INJECT, offset=offset, title=_("Inject"), text=text)
        # The log entry omits the text, which the players must not see in advance.
        log(drill, "cue_added", _("Added an inject to “%(title)s”") % {"title": drill.title}, by)
    return cue


def remove(drill: Drill, cue_id: int, *, by: Staff) -> None:
    with locked(drill):
        check_open(drill)
        if not drill.cues.filter(pk=cue_id, released_at=None).delete()[0]:
            raise Refused(gettext_lazy("That line has already been released or removed."))
        log(drill, "cue_removed", _("Removed a line from the timeline of “%(title)s”") % {"title": drill.title}, by)


def change_figures(drill: Drill, *, minutes: int | None, metres: float | None, by: Staff) -> None:
    """Set our first wave and its height, for the messages not yet released. None is the scenario's figure."""
    with locked(drill) as country:
        check_open(drill)
        if not as_written(drill, country):
            raise Refused(gettext_lazy("Uploaded and e-mailed messages keep their own figures."))
        if drill.cues.filter(bulletin__kind=Kind.FINAL).exists():
            raise Refused(gettext_lazy("The final message has been released, so no message is left to change."))
        drill.our_minutes, drill.our_height_m = minutes, metres
        drill.save()
        lay_out(drill, country)
        scenario = scenario_of(drill, country)
        assert scenario
        final = max(2, len(scenario.timeline))  # a lone statement is no final message
        if drill.cues.filter(kind=Cue.Kind.SCENARIO, number__gte=final).exclude(released_at=None):
            raise Refused(gettext_lazy("The exercise has already gone past that wave. Choose a later arrival."))
        log(drill, "figures_changed", _("Changed our figures in “%(title)s”") % {"title": drill.title}, by)
