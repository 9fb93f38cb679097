"""How often the gauges' detector is right, on seeded records of each kind.

python -m benchmarks.sea_level [--records N]
"""

import argparse
import time
from collections.abc import Callable
from statistics import median

import numpy as np

from tests.hazard.seas import ORIGIN, Sea, sea

FIRST_SEED = 10_000  # the settings were chosen on lower ones
ONSET = 60
Chance = np.random.Generator


def _wave(calm: Sea, chance: Chance, metres: float, shortest: int = 8) -> Sea:
    return calm.wave(ONSET, metres * chance.choice([-1, 1]), chance.uniform(shortest, 45))


def _stretch(calm: Sea, chance: Chance) -> np.ndarray:
    first = chance.integers(5, 150)
    return calm.between(first, first + chance.integers(4, 90))


def _white(calm: Sea, chance: Chance, metres: float) -> np.ndarray:
    return chance.normal(0, metres, len(calm.times))


# The sea's settings, and what is done to it.
KINDS: dict[str, tuple[dict[str, float], Callable[[Sea, Chance], Sea]]] = {
    "Calm": ({}, lambda calm, _: calm),
    "A seiche of 0.1 m": ({"seiche": 0.1}, lambda calm, _: calm),
    "A seiche, with 20 minutes' history": ({"seiche": 0.05, "before": 20}, lambda calm, _: calm),
    "Spikes": ({}, lambda calm, by: calm.plus(_white(calm, by, 2) * (by.random(len(calm.times)) < 0.04))),
    "Two steps": ({}, lambda calm, by: calm.plus(_stretch(calm, by) * by.choice([-2, 0.15, 0.5]))),
    "A burst of noise": ({}, lambda calm, by: calm.plus(_stretch(calm, by) * _white(calm, by, 0.3))),
    "A wave of 0.1 m": ({}, lambda calm, by: _wave(calm, by, 0.1)),
    "A wave of 0.2 m in a seiche of 0.04 m": ({"seiche": 0.04, "noise": 0.02}, lambda calm, by: _wave(calm, by, 0.2)),
    "A wave of 0.5 m, 5 minutes in": ({"after": ONSET + 5}, lambda calm, by: _wave(calm, by, 0.5)),
    "A wave of 0.3 m, read every 6 minutes": ({"every": 6}, lambda calm, by: _wave(calm, by, 0.3, 15)),
    "A wave of 0.05 m at a buoy": ({"deep": True, "tide": 0.5}, lambda calm, by: _wave(calm, by, 0.05)),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, default=200, help="of each kind")
    count, began = parser.parse_args().records, time.process_time()
    print("| Record | A wave | Doubtful | Median minutes late |\n|---|---|---|---|")
    for name, (settings, change) in KINDS.items():
        findings = []
        for seed in range(FIRST_SEED, FIRST_SEED + count):
            chance = np.random.default_rng([seed, 1])
            findings.append(change(sea(seed, **{"tide": chance.uniform(0.1, 3.5), **settings}), chance).judged())
        late = [each.onset - ORIGIN - ONSET for each in findings if each.wave]
        delay = f"{median(late):g}" if late and name.startswith("A wave") else ""
        print(f"| {name} | {len(late)} | {sum(bool(each.marks) for each in findings)} | {delay} |")
    print(f"{(time.process_time() - began) / count / len(KINDS) * 1000:.0f} ms a record")


if __name__ == "__main__":
    main()
