"""What a bulletin means for one territory: the SOP, the threat, and the reasons."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from bulletins import phrases
from bulletins.model import Assessment, Bulletin, Earthquake, Kind, Level, Mode, Remark, Series, Threat, severity
from bulletins.model import gettext_noop as _
from bulletins.territories import Territory

NEARBY_KM = 300
LOCAL_TRAVEL_TIME = timedelta(hours=3)

NAMED = {
    Level.OVER_3M: _("%(country)s is named among the coasts that may see waves over 3 m"),
    Level.UP_TO_3M: _("%(country)s is named among the coasts that may see waves of 1 to 3 m"),
    Level.UP_TO_1M: _("%(country)s is named among the coasts that may see waves of 0.3 to 1 m"),
    Level.POSSIBLE: _("%(country)s is named among the coasts where hazardous waves are possible"),
    Level.WARNING: _("%(country)s is under a tsunami warning"),
    Level.ADVISORY: _("%(country)s is under a tsunami advisory"),
    Level.WATCH: _("%(country)s is under a tsunami watch"),
}


@dataclass(frozen=True)
class _Verdict:
    threat: Threat
    reason: Remark
    level: Level | None = None
    explicit: bool = False
    lines: tuple[int, ...] = ()


def assess(bulletin: Bulletin, territory: Territory) -> Assessment:
    code, warnings = territory.code, bulletin.warnings
    if bulletin.kind is Kind.UNREADABLE:
        reason = Remark(_("This cannot be read as a tsunami bulletin, so a person must read it"))
        return Assessment(bulletin, code, None, threat=Threat.UNDETERMINED, reasons=(reason,), warnings=warnings)
    if not _applies(bulletin, territory):
        return _for_other_coasts(bulletin, territory)
    if bulletin.kind is Kind.TEST:
        dummy, test = _("This message starts an exercise"), _("This is a communications test, with no earthquake")
        reason = Remark(dummy if bulletin.starts_exercise else test)
        return Assessment(bulletin, code, "E", reasons=(reason,), warnings=warnings)

    rows = [arrival for arrival in bulletin.arrivals if arrival.territory == code]
    first_arrival = min((row.time for row in rows), default=None)
    verdict = _verdict(bulletin, territory)
    reasons = [verdict.reason]
    if bulletin.kind is Kind.FINAL:
        sop = "D"
    elif _rules_out(bulletin):
        sop = "C"
    else:
        sop, why = _source(None if bulletin.epicentre_in_doubt else bulletin.earthquake, first_arrival)
        reasons.append(why)
    if rows and verdict.threat is Threat.NOT_THREATENED:
        reasons.append(
            _about(territory, _("The table gives an arrival time for %(country)s, which is no threat in itself"))
        )
    exercise = bulletin.mode is Mode.EXERCISE
    if exercise:
        reasons.insert(0, Remark(_("The bulletin is marked as a test, so this is an exercise")))
    return Assessment(
        bulletin,
        code,
        sop="F" if exercise else sop,
        rehearses=sop if exercise else None,
        threat=verdict.threat,
        level=verdict.level,
        first_arrival=first_arrival,
        explicit=verdict.explicit,
        reasons=tuple(reasons),
        warnings=warnings,
        our_lines=tuple(sorted({*verdict.lines, *(row.line for row in rows)})),
    )


def a_or_b(earthquake: Earthquake | None, first_arrival: datetime | None) -> str:
    """SOP B spends up to 20 minutes talking to PTWC, so it is only for a source known to be distant."""
    return _source(earthquake, first_arrival)[0]


def _source(earthquake: Earthquake | None, first_arrival: datetime | None) -> tuple[str, Remark]:
    if not earthquake or earthquake.latitude is None or earthquake.longitude is None:
        return "A", Remark(_("The epicentre is not known, so the source is treated as near"))
    if earthquake.is_local:
        return "A", Remark(_("The source is in the Caribbean region, so time is short"))
    if first_arrival and earthquake.origin and first_arrival - earthquake.origin <= LOCAL_TRAVEL_TIME:
        return "A", Remark(_("The first wave needs 3 hours or less to reach us, so time is short"))
    return "B", Remark(_("The source is distant, so there is time to talk to PTWC"))


def _applies(bulletin: Bulletin, territory: Territory) -> bool:
    if bulletin.series is Series.PUERTO_RICO:
        for_everyone = bulletin.kind is Kind.TEST and (bulletin.heading or "").startswith(phrases.ATLANTIC_HEADING)
        return for_everyone or territory.code in phrases.PUERTO_RICO_TERRITORIES
    return bulletin.series is not Series.OTHER_COASTS


def _for_other_coasts(bulletin: Bulletin, territory: Territory) -> Assessment:
    pacific_threat = (
        bulletin.series is Series.OTHER_COASTS
        and bulletin.heading in (None, phrases.PACIFIC_THREAT_HEADING)
        and (bulletin.kind, bulletin.mode) == (Kind.THREAT, Mode.LIVE)
    )
    if pacific_threat and territory.pacific_coast:
        verdict = _verdict(bulletin, territory)
        if verdict.threat is Threat.THREATENED:
            reason = _about(territory, _("This message threatens the Pacific coast of %(country)s, not the Caribbean"))
            return Assessment(
                bulletin,
                territory.code,
                None,
                threat=Threat.UNDETERMINED,
                reasons=(reason, verdict.reason),
                warnings=bulletin.warnings,
                our_lines=verdict.lines,
            )
    if bulletin.series is Series.PUERTO_RICO:
        reason = Remark(_("This product is only for Puerto Rico and the Virgin Islands"))
    else:
        reason = Remark(_("This product is for coasts outside the Caribbean"))
    return Assessment(bulletin, territory.code, None, reasons=(reason,), warnings=bulletin.warnings)


def _about(territory: Territory, template: str, **values: str) -> Remark:
    return Remark(template, {"country": territory.name, **values})


def _rules_out(bulletin: Bulletin) -> bool:
    said = bulletin.forecast
    left_open = said.qualified or said.waves_possible or said.nearby_only or said.investigating or said.smudged
    return bulletin.kind is Kind.INFORMATION and said.ruled_out and said.whole and not left_open


def _verdict(bulletin: Bulletin, territory: Territory) -> _Verdict:
    if bulletin.kind is Kind.FINAL:
        return _Verdict(Threat.PASSED, Remark(_("The centre says that the threat has passed")), explicit=True)
    if bulletin.kind is Kind.INFORMATION:
        return _statement(bulletin, territory)
    return _named(bulletin, territory) or _left_out(bulletin, territory)


def _statement(bulletin: Bulletin, territory: Territory) -> _Verdict:
    said = bulletin.forecast
    if _rules_out(bulletin):
        return _Verdict(Threat.NOT_THREATENED, Remark(_("The centre says that there is no tsunami threat")))
    if said.investigating:
        reason = _("The centre has not ruled out a threat, and is still assessing it")
    elif not said.whole:
        reason = _("The statement is cut off before its verdict is complete")
    elif said.smudged:
        reason = _("The statement is smudged, so its verdict cannot be relied on")
    elif said.nearby_only and not said.waves_possible:
        near = _("A tsunami is possible near the epicentre, and %(country)s is %(distance)s km from it")
        far = _("A tsunami is possible only near the epicentre, and %(country)s is %(distance)s km from it")
        return _by_distance(bulletin, territory, NEARBY_KM, near, far)
    else:
        reason = _("The statement does not clearly rule out a tsunami")
    return _Verdict(Threat.UNDETERMINED, Remark(reason))


def _named(bulletin: Bulletin, territory: Territory) -> _Verdict | None:
    said = bulletin.forecast
    ours = [mention for mention in said.mentions if mention.territory == territory.code]
    lines = tuple(line for mention in ours for line in mention.lines)
    if levels := [mention.level for mention in ours if mention.level]:
        level = max(levels, key=lambda each: severity(Threat.THREATENED, each))
        return _Verdict(Threat.THREATENED, _about(territory, NAMED[level]), level, explicit=True, lines=lines)
    if ours:
        reason = _about(territory, _("%(country)s is named among the coasts where waves will be under 0.3 m"))
        return _Verdict(Threat.NOT_THREATENED, reason, explicit=True, lines=lines)
    # Atlantic products also serve the mainland, so one whose lists name none of our territories is not for us.
    for_others = said.has_lists and (bulletin.heading or "").startswith(phrases.ATLANTIC_HEADING)
    if bulletin.series is Series.PUERTO_RICO and said.alert and said.whole and not (said.mentions or for_others):
        return _Verdict(Threat.THREATENED, _about(territory, NAMED[said.alert]), said.alert, explicit=True)
    if not said.has_lists and any(arrival.territory == territory.code for arrival in bulletin.arrivals):
        reason = _about(territory, _("The message lists no coasts, but it gives an arrival time for %(country)s"))
        return _Verdict(Threat.THREATENED, reason, Level.POSSIBLE)
    return None


def _left_out(bulletin: Bulletin, territory: Territory) -> _Verdict:
    said = bulletin.forecast
    doubts = (
        (territory.code in said.excepted, _("The message says that it does not cover %(country)s")),
        (not said.whole, _("%(country)s is not named, but the message is cut off")),
        (said.unread_names or said.list_broken, _("%(country)s is not named, but part of the list cannot be read")),
        (said.smudged, _("%(country)s is not named, but the copy is smudged")),
        (said.three_hours, _("%(country)s is not named, but the list covers only the next three hours")),
        (said.not_computed, _("%(country)s is not named, but the forecast for other areas is not yet computed")),
        (said.region_wide and not said.others_safe, _("%(country)s is not named, but the threat is widespread")),
        (not said.mentions, _("The message does not say which coasts are threatened")),
    )
    for applies, reason in doubts:
        if applies:
            return _Verdict(Threat.UNDETERMINED, _about(territory, reason))
    if said.reach_km:
        near = _("%(country)s is not named, but is %(distance)s km from the epicentre, within the %(reach)s km at risk")
        far = _("%(country)s is not named, and is %(distance)s km from the epicentre, beyond the %(reach)s km at risk")
        by_distance = _by_distance(bulletin, territory, said.reach_km, near, far)
        if by_distance.threat is Threat.UNDETERMINED or not said.others_safe:
            return by_distance
    if said.others_safe:
        safe = _about(territory, _("%(country)s is not named, and the centre says all other areas have no threat"))
        return _Verdict(Threat.NOT_THREATENED, safe, explicit=True, lines=said.others_safe)
    silent = _("%(country)s is not named, but the message does not say that other areas are safe")
    return _Verdict(Threat.UNDETERMINED, _about(territory, silent))


def _by_distance(bulletin: Bulletin, territory: Territory, reach_km: int, near: str, far: str) -> _Verdict:
    quake = bulletin.earthquake
    if not quake or quake.latitude is None or quake.longitude is None or bulletin.epicentre_in_doubt:
        reason = _("Coasts near the epicentre are at risk, and the epicentre is not known for certain")
        return _Verdict(Threat.UNDETERMINED, Remark(reason))
    distance = territory.distance_km(quake.latitude, quake.longitude)
    threat, reason = (Threat.UNDETERMINED, near) if distance <= reach_km else (Threat.NOT_THREATENED, far)
    return _Verdict(threat, _about(territory, reason, distance=f"{distance:.0f}", reach=str(reach_km)))
