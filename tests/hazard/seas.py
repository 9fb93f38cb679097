"""Seeded records of a sea that never was, and the services' replies that would carry them."""

import json
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np

from hazard.sea_level.judging import judge
from hazard.sea_level.model import Record, minute_of, moment_of

ORIGIN = minute_of(datetime(2027, 3, 4, 7, 0, tzinfo=UTC))


@dataclass(frozen=True)
class Sea:
    """Its times are minutes after `origin`."""

    times: np.ndarray
    levels: np.ndarray
    deep: bool = False
    origin: int = ORIGIN

    def plus(self, change):
        return replace(self, levels=self.levels + change)

    def wave(self, at, metres, period=20):
        since = np.maximum(self.times - at, 0)
        shape = np.sin(2 * np.pi * since / period) * np.exp(-np.maximum(since - period, 0) / 120)
        return self.plus(metres * shape)

    def only(self, mask):
        return replace(self, times=self.times[mask], levels=self.levels[mask])

    def between(self, first, last):
        return (self.times >= first) & (self.times <= last)

    def readings(self):
        return {
            self.origin + int(at): round(float(level), 3) for at, level in zip(self.times, self.levels, strict=True)
        }

    def judged(self):
        return judge(Record({"rad": self.readings()}, self.deep, self.origin + int(self.times[-1])), self.origin)

    def ioc_rows(self, sensor="rad"):
        rows = self.readings().items()
        return [
            {"slevel": level, "stime": f"{moment_of(at):%Y-%m-%d %H:%M:%S}", "sensor": sensor} for at, level in rows
        ]

    def ioc(self):
        return json.dumps(self.ioc_rows())

    def coops(self):
        rows = [{"t": f"{moment_of(at):%Y-%m-%d %H:%M}", "v": f"{level:.3f}"} for at, level in self.readings().items()]
        return json.dumps({"metadata": {"id": "9755371"}, "data": rows})

    def dart(self):
        rows = [f"{moment_of(at):%Y %m %d %H %M %S} 2 {level:.3f}" for at, level in self.readings().items()]
        return "\n".join(["#YY  MM DD hh mm ss T   HEIGHT", "#yr  mo dy hr mn  s -        m", *reversed(rows)])


def sea(seed=0, *, before=360, after=240, every=1, tide=0.4, noise=0.005, seiche=0.01, deep=False, origin=ORIGIN):
    """`tide` is half its range, and `seiche` the size of a harbour's own swell, which comes and goes."""
    chance = np.random.default_rng(seed)
    times = np.arange(-before, after + 1, every)

    def swing(period):
        return np.sin(2 * np.pi * times / period + chance.uniform(0, 7))

    shallow = 0 if deep else 0.06 * swing(372.6) + 0.02 * swing(248.4)
    levels = tide * (swing(745.2) + 0.3 * swing(1436) + shallow)
    if deep:
        return Sea(times, 4800 + levels + chance.normal(0, 0.001, len(times)), True, origin)
    period = chance.uniform(10, 40)
    levels += seiche * sum(swing(period * chance.uniform(0.7, 1.3)) for _ in range(4)) / 2
    return Sea(times, 2 + levels + chance.normal(0, noise, len(times)), False, origin)
