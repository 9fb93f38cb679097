"""The facts of a decision, in words: what partners' messages and the public's both draw on."""

from collections.abc import Collection, Iterator
from copy import copy
from functools import cached_property

from django.utils import translation
from django.utils.translation import gettext as _

from bulletins.model import Arrival, Mode
from contacts.languages import fallback_of
from contacts.levels import level_values
from contacts.models import Country
from contacts.scripts import ScriptBook, group_key, script_book
from sop.models import Action, Decision, Event, Source, arrival_rows
from sop.rules.position import Position, PublicLevel, strongest
from sop.telling import differences, estimates, other_threats, wording
from sop.telling.differences import Difference
from sop.telling.fitting import Detail
from sop.tracking import clocks, positions

PLACES_NAMED = 6

# The scripts that could be taken to mean that all is well, and the news that each brings.
NEWS_OF: dict[str, str] = {
    **dict.fromkeys(("no_threat", "information_no_threat", "threats_over"), Action.NO_THREAT),
    **dict.fromkeys(("all_clear", "all_clear_media", "all_clear_mariners", "all_clear_zones"), Action.ALL_CLEAR),
    **dict.fromkeys(("cancel", "cancel_media"), Action.CANCEL),
    "retraction": Action.RETRACTION,
    "final_report": Action.REPORT_FINAL,
    "test_report": Action.REPORT_TEST,
}


def title(action: str) -> str:
    """What the officer calls a release."""
    return str(Action(action).label) if action in Action.values else _("Heads-up")


def heading(event: Event, action: str) -> str:
    """What a partner reads above the script."""
    if event.mode in (Mode.DRILL, Mode.EXERCISE):
        return _("National tsunami drill")
    headings: dict[str, str] = {
        Action.REPORT_FINAL: _("Final message from the warning centre"),
        Action.REPORT_TEST: _("Communications test"),
        Action.RETRACTION: _("False alarm"),
        Action.CANCEL: _("Alert cancelled"),
    }
    return headings.get(action) or title(action)


class Statement:
    """A decision, with all that its wording needs. It need not have been saved."""

    def __init__(self, decision: Decision, country: Country) -> None:
        self.decision, self.country = decision, country
        self.names = positions.zone_names([decision])
        self.before, self.after = (positions.spelt_out(each, self.names) for each in (decision.before, decision.after))
        self.others = other_threats.besides(decision.event)
        self.arrivals = arrival_rows.load(decision.arrivals)
        # A later bulletin changes nothing for anyone until someone releases an update.
        self.event = copy(decision.event)
        self.event.level, self.event.first_arrival = decision.level, decision.first_arrival

    def values(
        self, zones: Collection[int], level: PublicLevel | None, detail: Detail = Detail.NAMES
    ) -> dict[str, str]:
        """The placeholders, for a message about these zones."""
        zones = zones or self.names
        values = wording.script_values(self.event, self.country, self.decision.action)
        values["areas"] = positions.in_words(zones, self.names)
        values["coasts"] = differences.in_few_words(zones, self.names, detail)
        if level:
            values |= level_values(self.country, level.key)
        centre = self.decision.first_arrival
        if len(self.arrivals) > 1:
            rows = self.arrivals_in(zones)
            values, centre = values | self._arrival_by_place(rows, detail > Detail.COUNTS), rows[0].time
        ours = estimates.sentence(self.decision.estimates, zones, centre, clocks.of(self.event).now(), self.country)
        return values | {"arrival": f"{values['arrival']} {ours}".strip()}

    def arrivals_in(self, zones: Collection[int]) -> list[Arrival]:
        """The centre's rows for these zones, earliest first. One that cannot be placed may have any of them."""
        if all(zone in self._points for zone in zones):
            return sorted({self._points[zone] for zone in zones}, key=lambda row: row.time)
        return list(self.arrivals)

    def changes(self, zones: Collection[int]) -> list[Difference]:
        """What is new in these zones. Where another event holds a zone, nothing has changed for those in it."""
        before, after = self.national(self.before), self.national(self.after)
        found = list(differences.of_levels(before, after, zones or self.names, self.names, self.country))
        if self._previous:
            found += differences.of_forecast(self._previous.forecast, self.decision.forecast, self.country)
        return found

    def script(self, key: str, groups: Collection[int] = (), occasion: str = "") -> dict[str, str]:
        """As it stood when the event began. An event from before a script or a language existed gets today's."""
        scripts, language = self.event.procedure.content["scripts"], translation.get_language()
        for group in groups:
            if own := scripts.get(group_key(group, occasion), {}).get(language):
                return dict(own)
        frozen, fallback = scripts.get(key, {}), fallback_of(language)
        if language in frozen:
            # One that an added language then borrowed gives way to its own, which its own voice may now be reading.
            was_borrowed = language != fallback and frozen[language] == frozen.get(fallback)
            if not was_borrowed or self._todays_scripts[key].get(language) in (
                None,
                self._todays_scripts[key][fallback],
            ):
                return dict(frozen[language])
        return dict(self._todays_scripts[key].get(language) or self._todays_scripts[key][fallback])

    @cached_property
    def _todays_scripts(self) -> ScriptBook:
        return script_book()

    def outlook(self, script: str, level: PublicLevel | None) -> Iterator[str]:
        """What to expect, beyond the script."""
        if level == PublicLevel.WATCH:
            yield self.order_time()[1]
        if self.event.source == Source.FELT and NEWS_OF.get(script) in (Action.NO_THREAT, Action.CANCEL):
            yield _(
                "Strong shaking can still set off a local landslide wave. If the sea draws back, rises or roars, "
                "go to high ground at once."
            )

    def next_update(self) -> str:
        if not self.decision.next_update:
            return ""
        time = {"time": wording.clock_time(self.decision.next_update, self.country)}
        if self.decision.in_doubt:
            return _("The next update will come by %(time)s local time.") % time
        return _("If there is more to say, the next update will come by %(time)s local time.") % time

    @cached_property
    def _points(self) -> dict[int, Arrival]:
        return positions.forecast_points(self.arrivals)

    @cached_property
    def _previous(self) -> Decision | None:
        earlier = self.event.decisions.public().filter(revision__lt=self.decision.revision)
        return earlier.defer("areas").last() if self.before.top() else None

    def national(self, own: Position) -> Position:
        """With the levels that other events have in force."""
        return strongest(own, *(other.position for other in self.others))

    def _arrival_by_place(self, rows: list[Arrival], named: bool) -> dict[str, str]:
        values = wording.arrival_values(rows[0].time, self.country, clocks.of(self.event))
        times = [f"{wording.place(row.place)} {wording.clock_time(row.time, self.country)}" for row in rows]
        places = _("By place: %(times)s.") % {"times": ", ".join(times[:PLACES_NAMED])}
        values["arrival"] = f"{values['arrival']} {places}"
        if named:
            values["eta"] = f"{values['eta'].removesuffix('.')} ({wording.place(rows[0].place)})."
        elif len(rows) > 1:
            values["eta"] = _("Waves from %(time)s.") % {"time": wording.clock_time(rows[0].time, self.country)}
        return values

    def order_time(self) -> tuple[str, str]:
        """Under a watch, when to expect the order: in short, and in full."""
        if not self.decision.order_at:
            return "", _("An order to leave may follow at any time.")
        time = {"time": wording.clock_time(self.decision.order_at, self.country)}
        return _("Orders at %(time)s.") % time, _("Expect the order to leave at about %(time)s local time.") % time

    def practised(self, *, with_zones: bool = True) -> str:
        """The step that an exercise is rehearsing."""
        step, changed = title(self.decision.action), self.before.above(self.after) | self.after.above(self.before)
        if self.before.above(self.after) and self.after.top() and self.decision.action != Action.ALL_CLEAR:
            step = _("Step down to %(alert)s") % level_values(self.country, self.after.top(changed).key)
        is_for_some = with_zones and changed and changed != self.names.keys()
        return f"{step} ({positions.in_words(changed, self.names)})" if is_for_some else step
