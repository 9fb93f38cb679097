"""The words of a decision: the script for the reader's strongest level, and sentences for all that it leaves out."""

from collections.abc import Collection, Iterator
from copy import copy
from dataclasses import dataclass
from functools import cached_property

from django.utils import translation
from django.utils.translation import gettext as _

from bulletins.model import Arrival, Mode, Threat
from contacts.levels import level_name, level_values
from contacts.models import Country
from contacts.script_texts import SCRIPTS
from contacts.scripts import fill, group_key, script_book
from dispatch.config import public_url
from dispatch.models.outbox import TOKEN_LENGTH
from dispatch.wording import sms
from sop.models import Action, Decision, Event, Source, arrival_rows
from sop.rules.audience import DRILL_SCRIPTS, HEADS_UP, HEADS_UP_UNDER_ALERT, Audience
from sop.rules.position import Position, PublicLevel, strongest
from sop.telling import differences, fitting, other_threats, wording
from sop.telling.audiences import GET_READY, Group
from sop.telling.differences import Difference
from sop.telling.fitting import Need, Phrases
from sop.tracking import positions

PLACES_NAMED = 6

# The scripts that could be taken to mean that all is well, and the news that each brings.
_GOOD_NEWS: dict[str, str] = {
    **dict.fromkeys(("no_threat", "information_no_threat"), Action.NO_THREAT),
    **dict.fromkeys(("all_clear", "all_clear_media", "all_clear_mariners", "all_clear_zones"), Action.ALL_CLEAR),
    **dict.fromkeys(("cancel", "cancel_media"), Action.CANCEL),
    "retraction": Action.RETRACTION,
    "final_report": Action.REPORT_FINAL,
    "test_report": Action.REPORT_TEST,
}
_ORDERS_NO_EVACUATION = ("stand_by", "watch_authorities", "clear_authorities", "clear_devices")


@dataclass(frozen=True)
class Words:
    short: str
    full: str
    headline: str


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


def as_sms(short: str) -> str:
    """A short form as it is sent, without its link."""
    link = _sample_link()
    return sms.compose(short, link).removesuffix(link).strip()


def _sample_link() -> str:
    address = public_url()
    return address and f"{address}/a/{'x' * TOKEN_LENGTH}"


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

    def to(self, group: Group) -> Words:
        with self.country.localised(group.language):
            own = wording.sentence(self.decision.message)
            if self.event.mode in (Mode.DRILL, Mode.EXERCISE):  # a real script must never leave in a rehearsal
                short, full, headline = *self._rehearsed(group), heading(self.event, self.decision.action)
            elif guarded := self._under_other_threat(group):
                short, full, headline = *guarded, _("Another tsunami threat still stands")
            else:
                is_update = self._is_update(group)
                short = fitting.fit(lambda named: self._phrases(group, named), own, self._room, is_update=is_update)
                return Words(short, " ".join(filter(None, self._sentences(group))), self._headline(group))
            return Words(f"{short} {own}".strip(), f"{full} {own}".strip(), headline)

    def values(self, zones: Collection[int], level: PublicLevel | None, *, named: bool = True) -> dict[str, str]:
        """The placeholders, for a message about these zones."""
        zones = zones or self.names
        values = wording.script_values(self.event, self.country, self.decision.action)
        values["areas"] = positions.in_words(zones, self.names)
        values["coasts"] = differences.in_few_words(zones, self.names, named=named)
        if level:
            values |= level_values(self.country, level.key)
        return values | (self._arrival_by_place(self.arrivals_in(zones), named) if len(self.arrivals) > 1 else {})

    def arrivals_in(self, zones: Collection[int]) -> list[Arrival]:
        """The centre's rows for these zones, earliest first. One that cannot be placed may have any of them."""
        if all(zone in self._points for zone in zones):
            return sorted({self._points[zone] for zone in zones}, key=lambda row: row.time)
        return list(self.arrivals)

    def changes(self, zones: Collection[int]) -> list[Difference]:
        """What is new in these zones. Where another event holds a zone, nothing has changed for those in it."""
        before, after = self._national(self.before), self._national(self.after)
        found = list(differences.of_levels(before, after, zones or self.names, self.names, self.country))
        if self._previous:
            found += differences.of_forecast(self._previous.forecast, self.decision.forecast, self.country)
        return found

    def script(self, key: str, groups: Collection[int] = (), occasion: str = "") -> dict[str, str]:
        """As it stood when the event began. An event from before a script existed gets today's."""
        scripts, language = self.event.procedure.content["scripts"], translation.get_language()
        for group in groups:
            if own := scripts.get(group_key(group, occasion), {}).get(language):
                return dict(own)
        languages = scripts.get(key) or script_book()[key]
        return dict(languages.get(language, languages["en"]))

    def outlook(self, script: str, level: PublicLevel | None) -> Iterator[str]:
        """What to expect, beyond the script."""
        if level == PublicLevel.WATCH:
            yield self._order_time()[1]
        if self.event.source == Source.FELT and _GOOD_NEWS.get(script) in (Action.NO_THREAT, Action.CANCEL):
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

    @cached_property
    def _room(self) -> int:
        return sms.room(_sample_link())

    def _national(self, own: Position) -> Position:
        return strongest(own, *(other.position for other in self.others))

    def _arrival_by_place(self, rows: list[Arrival], named: bool) -> dict[str, str]:
        values = wording.arrival_values(rows[0].time, self.country)
        times = [f"{wording.place(row.place)} {wording.clock_time(row.time, self.country)}" for row in rows]
        places = _("By place: %(times)s.") % {"times": ", ".join(times[:PLACES_NAMED])}
        values["arrival"] = f"{values['arrival']} {places}"
        if named:
            values["eta"] = f"{values['eta'].removesuffix('.')} ({wording.place(rows[0].place)})."
        elif len(rows) > 1:
            values["eta"] = _("Waves from %(time)s.") % {"time": wording.clock_time(rows[0].time, self.country)}
        return values

    def _about(self, group: Group) -> frozenset[int]:
        """The zones that a group's script speaks of."""
        zones = group.zones or frozenset(self.names)
        if group.level == PublicLevel.NONE:
            return zones & self.before.above(self.after) if self.after.top() else frozenset(self.names)
        return zones & self.after.at(group.level) if group.level else frozenset(self.names)

    def _script_of(self, group: Group) -> dict[str, str]:
        ends = group.script.startswith("all_clear") and self.decision.is_ending
        occasion = "all_clear" if ends else group.level.key if group.level and group.script != "update" else ""
        return self.script(group.script, group.partner_groups if group.audience != Audience.DEVICES else (), occasion)

    def _is_update(self, group: Group) -> bool:
        had_level = group.had_alert and self.before.top(group.zones) >= PublicLevel.WATCH
        return bool(group.level) and (had_level or self.decision.action == Action.UPDATE)

    def _is_lowered(self, group: Group) -> bool:
        return self.after.top(group.zones) < self.before.top(group.zones)

    def _has_forecast(self, group: Group) -> bool:
        """The protocol's stand-by gives the arrival time and the height (its section 5.3)."""
        return group.script == "stand_by" and self.decision.threat == Threat.THREATENED

    def _order_time(self) -> tuple[str, str]:
        if not self.decision.order_at:
            return "", _("An order to leave may follow at any time.")
        time = {"time": wording.clock_time(self.decision.order_at, self.country)}
        return _("Orders at %(time)s.") % time, _("Expect the order to leave at about %(time)s local time.") % time

    def _phrases(self, group: Group, named: bool) -> Phrases:
        about, script = self._about(group), self._script_of(group)["short"]
        values = self.values(about, group.level, named=named)
        phrases = fitting.of_script(script, values)
        if about != self.names.keys() and "{coasts}" not in script and "{areas}" not in script:
            phrases.insert(1, (Need.ALWAYS, _("For %(zones)s.") % {"zones": values["coasts"]}))
        if self._is_update(group):
            phrases.insert(0, (Need.ALWAYS, _("LOWERED:") if self._is_lowered(group) else _("UPDATE:")))
            news = [
                fill(each.short, {"zones": differences.in_few_words(each.zones, self.names, named=named)})
                for each in self.changes(group.zones)
            ]
            first, *more = dict.fromkeys(news or [_("No change.")])
            phrases += [(Need.ALWAYS, first), *((Need.IF_ROOM, each) for each in more)]
        if self._has_forecast(group):
            height = values["waves"] and f"{values['level'][:1].upper()}{values['level'][1:]}."
            phrases += [(Need.ALWAYS, values["eta"] * ("{eta}" not in script)), (Need.ALWAYS, height)]
        if group.level == PublicLevel.WATCH:
            phrases.append((Need.ALWAYS, self._order_time()[0]))
        # The Director's own short form goes as its preview showed it, with nothing added that could be left out.
        is_ours = script == str(SCRIPTS[group.script].short)
        if self.decision.next_update and group.level and self.decision.in_doubt and is_ours:
            time = {"time": wording.clock_time(self.decision.next_update, self.country)}
            phrases.append((Need.IF_ROOM, _("Next update %(time)s.") % time))
        return phrases

    def _sentences(self, group: Group) -> Iterator[str]:
        about, script = self._about(group), self._script_of(group)["full"]
        values, national = self.values(about, group.level), self._national(self.after)
        if self._is_update(group):
            yield _("This is an update.")
            yield from [each.full for each in self.changes(group.zones)] or [_("Nothing has changed.")]
        if about != self.names.keys() and "{areas}" not in script and "{coasts}" not in script:
            yield _("This is for %(zones)s.") % {"zones": values["areas"]}
        yield fill(script, values)
        if group.script == "update" and group.level:
            yield str(other_threats.ADVICE[group.level])
        if self._has_forecast(group) or (group.script == "update" and self.decision.threat == Threat.THREATENED):
            yield from (values[name] for name in ("arrival", "waves") if f"{{{name}}}" not in script)
        for level, zones in positions.by_level(self.after, group.zones or self.names) if group.level else ():
            if PublicLevel.WATCH <= level < (group.level or 0):
                yield other_threats.level_sentence(level, zones, self.names, self.country)
        if group.script in _ORDERS_NO_EVACUATION and max(national.top(), self.before.top()) < PublicLevel.WARNING:
            yield _("No evacuation has been ordered.")
        yield from self.outlook(group.script, group.level)
        yield wording.sentence(self.decision.message)
        yield other_threats.in_full(self.others, self.country)
        yield self.next_update() if group.level else ""

    def _headline(self, group: Group) -> str:
        action = self.decision.action
        if group.script in _GOOD_NEWS:
            return heading(self.event, _GOOD_NEWS[group.script])
        if group.script in ("stand_by", "volcano_authorities", "volcano_mariners"):
            return title(Action.STAND_BY)
        says_the_order = group.purpose == action and group.level == self.after.top() and action != Action.UPDATE
        if group.level and (group.level < PublicLevel.ADVISORY or not says_the_order):
            return level_name(self.country, group.level.key)
        return heading(self.event, action)

    def _under_other_threat(self, group: Group) -> tuple[str, str] | None:
        """In place of words that say less than another event has said, or than it may."""
        if news := self.others and _GOOD_NEWS.get(group.script):
            return other_threats.in_place_of(self.event, str(news), self.others, self.country)
        own = max(self.after.top(group.zones), PublicLevel.INFORMATION)
        graver = [other for other in self.others if other.position.top(group.zones) > own]
        if not graver:
            return None
        values, action = self.values(self._about(group), group.level), self.decision.action
        news = values["alert"] if group.level and own >= PublicLevel.WATCH else _("being assessed")
        if action in (HEADS_UP, HEADS_UP_UNDER_ALERT):  # with no time, which could be taken for the first event's
            news = values["level"]
        short, full = other_threats.in_place_of(self.event, news, graver, self.country, keep=action in GET_READY)
        facts = (values["waves"], values["arrival"]) if self.decision.threat == Threat.THREATENED else ()
        return short, " ".join(filter(None, [full, *facts]))

    def _rehearsed(self, group: Group) -> tuple[str, str]:
        script = self.script(DRILL_SCRIPTS.get(group.audience, "drill_notice"))
        values = self.values(self._about(group), group.level)
        short, full = fill(script["short"], values), fill(script["full"], values)
        if self.decision.action == Action.DRILL:
            return short, full
        step = self.practised()
        return f"{short} {step}.", " ".join([full, _("The step being practised is: %(action)s.") % {"action": step}])

    def practised(self) -> str:
        """The step that an exercise is rehearsing, with its zones."""
        step, changed = title(self.decision.action), self.before.above(self.after) | self.after.above(self.before)
        if self.before.above(self.after) and self.after.top() and self.decision.action != Action.ALL_CLEAR:
            step = _("Step down to %(alert)s") % level_values(self.country, self.after.top(changed).key)
        return (
            f"{step} ({positions.in_words(changed, self.names)})" if changed and changed != self.names.keys() else step
        )
