"""One partner's message: the script for the strongest level in their zones, and sentences for what it leaves out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from bulletins.model import Mode, Threat
from contacts.levels import level_name
from contacts.script_texts import SCRIPTS
from contacts.scripts import fill
from dispatch.wording import marking
from dispatch.wording.stand_ins import StandIn
from sop.models import Action
from sop.rules.audience import DRILL_SCRIPTS, HEADS_UP, HEADS_UP_UNDER_ALERT, Audience
from sop.rules.position import PublicLevel
from sop.telling import cell_texts, differences, earthquakes, fitting, other_threats, wording
from sop.telling.audiences import GET_READY, Group
from sop.telling.fitting import Detail, Need, Phrases
from sop.telling.statements import NEWS_OF, Statement, heading, title
from sop.tracking import positions

_ORDERS_NO_EVACUATION = ("stand_by", "watch_authorities", "clear_authorities", "clear_devices")
_BROADCASTS = (
    "F",
    "clear_media",
    "watch_media",
    "information",
    "information_no_threat",
    "all_clear_media",
    "cancel_media",
)
_BELOW_EVACUATION = (PublicLevel.WATCH, PublicLevel.ADVISORY)  # under a threat still being assessed, people stay away


@dataclass(frozen=True)
class Words:
    short: str
    full: str
    headline: str
    stand_ins: Mapping[str, StandIn] | None = None


def words_for(statement: Statement, group: Group, room: int) -> Words:
    """In the group's language. `room` is the length that an SMS has for the short form."""
    with statement.country.localised(group.language):
        message = _Message(statement, group)
        words = _words(message, room)
        return _for_cell_provider(message, words, room) if message.cell_texts else words


def _for_cell_provider(message: "_Message", words: Words, room: int) -> Words:
    """The texts for subscribers come first. Where they take a script's place, the SMS carries the strongest."""
    statement, (first, *more) = message.statement, message.cell_texts.values()
    full = f"{cell_texts.set_out(statement, message.cell_texts)}\n\n{words.full}".strip()
    if not message.texts_replace_script:
        return Words(words.short, full, words.headline)
    short = _("SEND NOW: %(text)s") % {"text": first.short}
    if more or statement.decision.message:
        short = " ".join([_("See link."), short])  # in front, so that it is not sent on
    return Words(fitting.first_that_fits([short, words.short], room), full, words.headline)


def _words(message: "_Message", room: int) -> Words:
    statement, group = message.statement, message.group
    own = wording.sentence(statement.decision.message)
    if statement.event.mode in (Mode.DRILL, Mode.EXERCISE):  # a real script must never leave in a rehearsal
        shorts, full, headline = *message.rehearsed(), heading(statement.event, statement.decision.action)
        if statement.decision.action != Action.DRILL:
            headline = _("Step being practised: %(action)s") % {"action": statement.practised(with_zones=False)}
        room -= len(marking.word(statement.event.mode, group.language)) + 2
    elif guarded := message.under_other_threat():
        shorts, full, headline = *guarded, _("Another tsunami threat still stands")
    else:
        short = fitting.fit(message.phrases, own, room, is_update=message.is_update)
        return Words(short, " ".join(filter(None, message.sentences())), message.headline())
    tails = (own, _("See link."), "") if own else ("",)
    short = fitting.first_that_fits([f"{each} {tail}".strip() for tail in tails for each in shorts], room)
    return Words(short, f"{full} {own}".strip(), headline)


class _Message:
    def __init__(self, statement: Statement, group: Group) -> None:
        self.statement, self.decision, self.group = statement, statement.decision, group
        self.was, self.now = statement.before.top(group.zones), statement.after.top(group.zones)
        self.about = self._zones()
        self.is_for_some = self.about != statement.names.keys()
        had_level = group.had_alert and self.was >= PublicLevel.WATCH
        self.is_update = bool(group.level) and (had_level or self.decision.action == Action.UPDATE)
        self.is_threatened = self.decision.threat == Threat.THREATENED
        is_public = self.decision.zones is not None or self.decision.action == Action.DRILL
        is_for_subscribers = group.audience == Audience.CELL and is_public
        self.cell_texts = cell_texts.for_provider(statement, group.zones) if is_for_subscribers else {}

    @property
    def texts_replace_script(self) -> bool:
        """They take the place of a broadcast as we ship it, but of nothing that the Director wrote."""
        statement, script = self.statement, self.group.script
        if not self.cell_texts or statement.others or statement.event.is_rehearsal or script not in _BROADCASTS:
            return False
        return self._script() == SCRIPTS[script].shipped(statement.country.name)

    def _zones(self) -> frozenset[int]:
        """Those that the script speaks of."""
        before, after, everywhere = self.statement.before, self.statement.after, frozenset(self.statement.names)
        own = self.group.zones or everywhere
        if self.group.level == PublicLevel.NONE and after.top():
            return own & before.above(after)
        return own & after.at(self.group.level) if self.group.level else everywhere

    def _script(self) -> dict[str, str]:
        group, occasion = self.group, ""
        if group.script.startswith("all_clear") and self.decision.is_ending:
            occasion = "all_clear"
        elif group.level and group.script != "update":
            occasion = group.level.key
        member_of = group.partner_groups if group.audience != Audience.DEVICES else ()
        has_no_bulletin = group.script == "no_threat" and earthquakes.from_feed(self.statement.event)
        return self.statement.script(
            "no_threat_without_bulletin" if has_no_bulletin else group.script, member_of, occasion
        )

    def _must_name_zones(self, script: str) -> bool:
        return self.is_for_some and "{coasts}" not in script and "{areas}" not in script

    def phrases(self, detail: Detail) -> Phrases:
        statement, group, script = self.statement, self.group, self._script()["short"]
        values = statement.values(self.about, group.level, detail)
        phrases = fitting.of_script(script, values)
        if self._must_name_zones(script):
            phrases.insert(1, (Need.ALWAYS, _("For %(zones)s.") % {"zones": values["coasts"]}))
        if self.is_update:
            phrases.insert(0, (Need.ALWAYS, _("LOWERED:") if self.now < self.was else _("UPDATE:")))
            news = [
                fill(each.short, {"zones": differences.in_few_words(each.zones, statement.names, detail)})
                for each in statement.changes(group.zones)
            ]
            first, *more = dict.fromkeys(news or [_("No change.")])
            phrases += [(Need.ALWAYS, first), *((Need.IF_ROOM, each) for each in more)]
        # The protocol's stand-by gives the arrival time and the height (its section 5.3).
        if group.script == "stand_by" and self.is_threatened:
            height = values["waves"] and f"{values['level'][:1].upper()}{values['level'][1:]}."
            phrases += [(Need.ALWAYS, "" if "{eta}" in script else values["eta"]), (Need.ALWAYS, height)]
        if group.level == PublicLevel.WATCH:
            phrases.append((Need.ALWAYS, statement.order_time()[0]))
        # The Director's own short form goes as its preview showed it, with nothing added that could be left out.
        is_ours = script == SCRIPTS[group.script].shipped(statement.country.name)["short"]
        if self.decision.next_update and group.level and self.decision.in_doubt and is_ours:
            time = {"time": wording.clock_time(self.decision.next_update, statement.country)}
            phrases.append((Need.IF_ROOM, _("Next update %(time)s.") % time))
        return phrases

    def sentences(self) -> Iterator[str]:
        statement, group, script = self.statement, self.group, self._script()["full"]
        values = statement.values(self.about, group.level)
        news = [each.full for each in statement.changes(group.zones)] or [_("Nothing has changed.")]
        if self.is_update:  # a call must come to an order at once, unless the news is that the last one has ended
            yield from [_("This is an update."), *(news if self.now < self.was else ())]
        if not self.texts_replace_script:
            if self._must_name_zones(script):
                yield _("This is for %(zones)s.") % {"zones": values["areas"]}
            yield fill(script, values)
        if group.script == "update" and group.level:
            yield str(other_threats.ADVICE[group.level])
        yield from news if self.is_update and self.now >= self.was else ()
        if group.script in ("stand_by", "update") and self.is_threatened:
            yield from (values[name] for name in ("arrival", "waves") if f"{{{name}}}" not in script)
        for level, zones in positions.by_level(statement.after, group.zones or statement.names):
            if PublicLevel.WATCH <= level < (group.level or PublicLevel.NONE):
                yield other_threats.level_sentence(level, zones, statement.names, statement.country)
        strongest = max(statement.national(statement.after).top(), statement.before.top())
        if group.script in _ORDERS_NO_EVACUATION and strongest < PublicLevel.WARNING:
            yield _("No evacuation has been ordered.")
        yield from statement.outlook(group.script, group.level)
        yield wording.sentence(self.decision.message)
        yield other_threats.in_full(statement.others, statement.country)
        yield statement.next_update() if group.level else ""

    def headline(self) -> str:
        group, action = self.group, self.decision.action
        if group.script in NEWS_OF:
            return heading(self.statement.event, NEWS_OF[group.script])
        if group.script in ("stand_by", "volcano_authorities", "volcano_mariners"):
            return title(Action.STAND_BY)
        is_the_order = group.purpose == action != Action.UPDATE and group.level == self.statement.after.top()
        if group.level and (group.level < PublicLevel.ADVISORY or not is_the_order):
            return level_name(self.statement.country, group.level.key)
        return heading(self.statement.event, action)

    def under_other_threat(self) -> tuple[list[str], str] | None:
        """In place of words that say less than another event has said, or than it may: short forms, and the full."""
        statement, group, action = self.statement, self.group, self.decision.action
        own, news = max(self.now, PublicLevel.INFORMATION), NEWS_OF.get(group.script)
        graver = [other for other in statement.others if news or other.position.top(group.zones) > own]
        if not graver:
            return None
        values, more = statement.values(self.about, group.level), []
        if news is None:
            news = values["alert"] if group.level and own >= PublicLevel.WATCH else _("being assessed")
            more = [values["waves"], values["arrival"]] if self.is_threatened else []
        if action in (HEADS_UP, HEADS_UP_UNDER_ALERT):  # with no time, which could be taken for the first event's
            news = values["level"]
        shorts, full = other_threats.in_place_of(
            statement.event, news, graver, statement.country, keep=action in GET_READY, effect=self._effect()
        )
        if self.was == PublicLevel.WARNING:
            more += [each.full for each in statement.changes(group.zones) if each.zones]
        return shorts, " ".join(filter(None, [self._effect(), full, *more]))

    def _effect(self) -> str:
        """What going down changes for this partner, though another threat stands."""
        if self.group.audience == Audience.DEVICES and self.now < self.was:
            return _("STOP THE SIGNAL.")
        left = self.statement.national(self.statement.after).top(self.group.zones)
        return _("Evacuation ended.") if self.was == PublicLevel.WARNING and left in _BELOW_EVACUATION else ""

    def rehearsed(self) -> tuple[list[str], str]:
        # The broadcasts speak of a warning to come, which would be wrong once the alert has ended.
        broadcasts = {} if self.decision.is_ending else DRILL_SCRIPTS
        script = self.statement.script(broadcasts.get(self.group.audience, "drill_notice"))
        values = self.statement.values(self.about, self.group.level)
        short, full = fill(script["short"], values), fill(script["full"], values)
        if self.decision.action == Action.DRILL:
            return [short], full
        step, briefly = (
            _("The step being practised is: %(action)s.") % {"action": self.statement.practised(with_zones=each)}
            for each in (True, False)
        )
        calm = _("There is no tsunami.")
        return [f"{short} {step}", f"{calm} {step}", f"{calm} {briefly}"], f"{full} {step}"
