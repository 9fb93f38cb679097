"""What a station's record says about the time since an earthquake."""

from dataclasses import replace

import numpy as np

from hazard.sea_level import faults, tide, waves
from hazard.sea_level.model import LOOKS_AHEAD, LOOKS_BACK, STALE_AFTER, Doubt, Finding, Levels, Mark, Record
from hazard.sea_level.series import Array, runs, spacing

# Metres under which nothing is called a wave. A buoy itself goes into its event mode at 0.03.
LEAST_AT_COAST = 0.07
LEAST_IN_DEEP = 0.025
FEWEST_READINGS = 6
LONGEST_GAP = 15  # minutes; a whole wave can pass in more


def judge(record: Record, origin: int, now: int | None = None) -> Finding:
    """With no `now`, the record is taken to be fresh when it ends."""
    end = min((record.until or origin) if now is None else now, origin + LOOKS_AHEAD)
    findings = [_judge_sensor(levels, origin, end, record.deep) for levels in record.sensors.values()]
    if not findings:
        return Finding(marks=(Mark(Doubt.NO_DATA, origin, max(origin, end)),))
    best = min(findings, key=_rank)
    if best.onset is not None and _outvoted(best, findings):
        return replace(best, marks=(*best.marks, Mark(Doubt.DISAGREEMENT, best.onset, best.onset)))
    return best


def _rank(finding: Finding) -> tuple[object, ...]:
    is_silent = Doubt.NO_DATA in finding.doubts, Doubt.STALE in finding.doubts
    return not finding.sure_wave, not finding.wave, is_silent, len(finding.marks), -(finding.latest or 0)


def _outvoted(best: Finding, findings: list[Finding]) -> bool:
    """Whether only one sensor saw the wave, and a sound one beside it saw next to nothing at the time."""
    onset, height = best.onset or 0, best.amplitude or 0
    crest = max((point for point in best.trace if point[0] >= onset), key=lambda point: abs(point[1]))[0]
    witnesses = (each for each in findings if not each.marks and (each.latest or 0) >= crest)
    return sum(each.wave for each in findings) == 1 and any((each.amplitude or 0) < height / 3 for each in witnesses)


def _judge_sensor(readings: Levels, origin: int, end: int, deep: bool) -> Finding:
    least = LEAST_IN_DEEP if deep else LEAST_AT_COAST
    kept = sorted(minute for minute in readings if origin - LOOKS_BACK <= minute <= origin + LOOKS_AHEAD)
    times, levels, steps, marks = faults.clean(
        np.array(kept, int), np.array([readings[at] for at in kept], float), least
    )
    finding = Finding()
    trace: tuple[tuple[int, float], ...] = ()
    if len(times) >= FEWEST_READINGS:
        left = tide.remove(times, levels, least)
        trace = tuple(zip(times.tolist(), left.levels.round(3).tolist(), strict=True))
        if times[-1] >= origin:
            finding = waves.find(times, left.levels, left.error, steps, origin, least, deep)
            marks += [*left.marks, *finding.marks, *_silences(times, origin, end)]
    marks = [mark for mark in marks if mark.end >= origin]
    if not trace or times[-1] < origin:
        marks.append(Mark(Doubt.NO_DATA, origin, max(origin, end)))
    return replace(finding, marks=tuple(marks), latest=int(times[-1]) if len(times) else None, trace=trace)


def _silences(times: Array, origin: int, end: int) -> list[Mark]:
    usual = spacing(times)
    holes = np.flatnonzero(np.diff(times) > np.maximum(LONGEST_GAP, 2 * np.maximum(usual[1:], usual[:-1])))
    marks = [Mark(Doubt.GAP, int(times[at]), int(times[at + 1])) for at in holes if times[at + 1] > origin]
    marks += [Mark(Doubt.SPARSE, int(times[first]), int(times[last])) for first, last in runs(usual > LONGEST_GAP)]
    if times[0] - origin > LONGEST_GAP:
        marks.append(Mark(Doubt.GAP, origin, int(times[0])))
    if end - times[-1] > STALE_AFTER:
        marks.append(Mark(Doubt.STALE, int(times[-1]), end))
    return marks
