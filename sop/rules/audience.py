"""Who is told of an order, and by which script."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum

from sop.rules.position import Act, Change, PublicLevel

HEADS_UP, HEADS_UP_UNDER_ALERT = "heads_up", "heads_up_under_alert"
STEP_DOWN = "step_down"  # a purpose on which no device sounds, and none stops


class Audience(StrEnum):
    """Whom a step notifies. AUTHORITIES is the first five together."""

    DMO = "dmo"
    POLICE = "police"
    FIRE = "fire"
    DEFENCE = "defence"
    OTHER_AUTHORITIES = "other_authorities"
    AUTHORITIES = "authorities"
    DEVICES = "devices"
    MEDIA = "media"
    CELL = "cell"
    COAST_GUARD = "coast_guard"


EACH_AUTHORITY = (Audience.DMO, Audience.POLICE, Audience.FIRE, Audience.DEFENCE, Audience.OTHER_AUTHORITIES)


class Told(IntEnum):
    """What a partner is still acting on."""

    NOTHING = 0
    TO_WAIT = 1  # a heads-up, a stand-by or a statement
    AN_ALERT = 2


@dataclass(frozen=True)
class Partner:
    audience: Audience
    zones: frozenset[int] = frozenset()  # none: they hear about all
    told: Told = Told.NOTHING
    retired: bool = False
    held_by_other: bool = False  # another event's order for their zones has reached them, and still stands


@dataclass(frozen=True)
class Setting:
    """What bears on a message, beside the order."""

    in_doubt: bool = True  # a statement says that a threat is being assessed, and not that there is none
    volcano: bool = False


@dataclass(frozen=True)
class Line:
    """What one partner gets."""

    step: Audience
    script: str
    purpose: str  # what their webhook is posted
    level: PublicLevel | None = None  # the strongest in their zones, if the message is about the position


def _scripts(authorities: str, devices: str, media: str, mariners: str) -> dict[Audience, str]:
    by_audience = {Audience.DEVICES: devices, Audience.MEDIA: media, Audience.CELL: media}
    scripts = dict.fromkeys(EACH_AUTHORITY, authorities) | by_audience | {Audience.COAST_GUARD: mariners}
    return {audience: script for audience, script in scripts.items() if script}


DRILL_SCRIPTS = _scripts("drill_notice", "drill_notice", "I", "J")
_NOTICES: dict[str, dict[Audience, str]] = {
    HEADS_UP: _scripts(HEADS_UP, "", "", ""),
    HEADS_UP_UNDER_ALERT: _scripts(HEADS_UP_UNDER_ALERT, "", "", ""),
    Act.NO_THREAT: _scripts("no_threat", "", "", ""),
    Act.STAND_BY: _scripts("stand_by", "", "", ""),
    Act.REPORT_FINAL: {Audience.DMO: "final_report"},
    Act.REPORT_TEST: _scripts("test_report", "", "", ""),
    Act.DRILL: DRILL_SCRIPTS,
    Act.NO_CHANGE: {},
}
_VOLCANO = _scripts("volcano_authorities", "", "", "volcano_mariners")
_LEVELS = {
    PublicLevel.WATCH: _scripts("watch_authorities", "", "watch_media", "watch_mariners"),
    PublicLevel.ADVISORY: _scripts("clear_authorities", "clear_devices", "clear_media", "clear_mariners"),
    PublicLevel.WARNING: _scripts("evacuate_authorities", "evacuate_devices", "F", "G"),
}
_ENDINGS: dict[str, dict[Audience, str]] = {
    Act.ALL_CLEAR: _scripts("all_clear", "all_clear", "all_clear_media", "all_clear_mariners"),
    Act.CANCEL: _scripts("cancel", "cancel", "cancel_media", "cancel"),
    Act.RETRACTION: _scripts("retraction", "retraction", "retraction", "retraction"),
}
# The checklist has a step for each authority where these go out, and one for them all otherwise.
_STEP_FOR_EACH = ("no_threat", "threats_over", "final_report", "test_report", "drill_notice")


def purpose_of(change: Change) -> str:
    return STEP_DOWN if change.is_step_down else change.order.action


def address(change: Change, partner: Partner, setting: Setting) -> Line | None:
    """The message that a partner gets, if anything has changed for them. Whoever was told hears the rest."""
    if partner.retired and not partner.told:
        return None
    if not change.is_public or (partner.audience == Audience.DEVICES and change.order.action == Act.NO_THREAT):
        return _notice(change.order.action, partner, setting)
    if partner.audience == Audience.DEVICES:
        return _to_device(change, partner)
    if change.after.top(partner.zones) == PublicLevel.NONE:
        return _ending(change, partner)
    touched = change.lowered if change.level == PublicLevel.NONE else change.zones | change.lowered
    return _in_force(change, partner, setting) if not partner.zones or partner.zones & touched else None


def expected(change: Change, setting: Setting) -> list[Audience]:
    """The steps that fail if an order reaches nobody in them. Going down, only those who were told need hear."""
    if change.lowered or change.order.action == Act.UPDATE:
        return []
    lines = [address(change, Partner(audience), setting) for audience in DRILL_SCRIPTS]
    return [step for step in dict.fromkeys(line.step for line in lines if line) if step != Audience.OTHER_AUTHORITIES]


def public_script(level: PublicLevel, setting: Setting) -> str:
    """The public gets the same scripts as the broadcasters."""
    if level == PublicLevel.INFORMATION:
        return "information" if setting.in_doubt else "information_no_threat"
    return _LEVELS[level][Audience.MEDIA]


def levels_of_script(script: str) -> list[PublicLevel]:
    if script.startswith("information"):
        return [PublicLevel.INFORMATION]
    return [level for level, scripts in _LEVELS.items() if script in scripts.values()]


def _line(partner: Partner, script: str, purpose: str, level: PublicLevel | None = None) -> Line:
    together = partner.audience in EACH_AUTHORITY and script not in _STEP_FOR_EACH
    return Line(Audience.AUTHORITIES if together else partner.audience, script, purpose, level)


def _notice(action: str, partner: Partner, setting: Setting, level: PublicLevel | None = None) -> Line | None:
    if action == Act.NO_THREAT and partner.audience == Audience.DEVICES:
        # Its keeper was told that this threat stood. One that is sounding hears nothing until it must stop.
        waits = partner.told == Told.TO_WAIT and not partner.held_by_other
        return _line(partner, "threats_over", action) if waits else None
    if action == Act.NO_THREAT and partner.told == Told.AN_ALERT and not partner.held_by_other:
        # They were kept under another event's alert for the sake of this one, and may now stand down.
        return _line(partner, "threats_over", Act.ALL_CLEAR, level)
    scripts = _VOLCANO if action == Act.STAND_BY and setting.volcano else _NOTICES[action]
    script = scripts.get(partner.audience)
    if script is None and action == Act.NO_THREAT and partner.told:
        script = "no_threat"
    return _line(partner, script, action, level) if script else None


def _ending(change: Change, partner: Partner) -> Line | None:
    concerned = change.ends_all or change.before.top(partner.zones) > PublicLevel.NONE
    if not (partner.told and concerned and change.level == PublicLevel.NONE):
        return None
    action = change.order.action
    script = _ENDINGS[action][partner.audience] if change.ends_all else "all_clear_zones"
    # Devices know two endings, and a changed forecast is no error.
    stops = Act.RETRACTION if action == Act.RETRACTION else Act.ALL_CLEAR
    return _line(partner, script, STEP_DOWN if partner.held_by_other else stops, PublicLevel.NONE)


def _in_force(change: Change, partner: Partner, setting: Setting) -> Line | None:
    before, after = change.before.top(partner.zones), change.after.top(partner.zones)
    if change.order.action == Act.UPDATE:
        hears = partner.told or partner.audience in (Audience.MEDIA, Audience.CELL)
        return _line(partner, "update", Act.UPDATE, after) if hears else None
    sounds = after == PublicLevel.WARNING and before < after
    purpose = change.order.action if sounds else purpose_of(change)
    if after > PublicLevel.INFORMATION:
        # Giving the order again, because some other zone was lowered, would read as a new one.
        is_same = change.lowered and change.after.at(after) <= change.before.at(after) and after == before
        if is_same and partner.told == Told.AN_ALERT:
            return _line(partner, "update", purpose, after)
        return _line(partner, _LEVELS[after][partner.audience], purpose, after)
    if not setting.in_doubt:  # no ending follows a statement of no threat
        purpose = Act.ALL_CLEAR if before >= PublicLevel.ADVISORY and not partner.held_by_other else Act.NO_THREAT
    if partner.audience in (Audience.MEDIA, Audience.CELL):
        if setting.in_doubt or partner.told < Told.AN_ALERT or change.lowered:
            return _line(partner, public_script(after, setting), purpose, after)
    elif change.lowered or (setting.in_doubt and partner.told):
        script = _VOLCANO[partner.audience] if setting.volcano else "stand_by"
        return _line(partner, script if setting.in_doubt else "no_threat", purpose, after)
    return _notice(Act.STAND_BY if setting.in_doubt else Act.NO_THREAT, partner, setting, after)


def _to_device(change: Change, partner: Partner) -> Line | None:
    """A device can only sound or stop, so it goes by the strongest level in the zones that it covers."""
    before, after = change.before.top(partner.zones), change.after.top(partner.zones)
    sounded = partner.told == Told.AN_ALERT
    if (sounded and after < before) or (partner.told and change.ends_all):
        if partner.held_by_other:
            return None  # that event's ending will stop it
        if after == PublicLevel.NONE:
            return _ending(change, partner)
        return _line(partner, "lowered_devices", STEP_DOWN if after >= PublicLevel.ADVISORY else Act.ALL_CLEAR, after)
    if after != change.level or (partner.zones and not partner.zones & change.zones):
        return None
    asked = change.order.with_devices or (sounded and before >= PublicLevel.ADVISORY)
    evacuates = after == PublicLevel.WARNING and (before < after or not change.lowered)
    if evacuates or (after == PublicLevel.ADVISORY and asked and not change.lowered):
        return _line(partner, _LEVELS[after][Audience.DEVICES], change.order.action, after)
    return None
