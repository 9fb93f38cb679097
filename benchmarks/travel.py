"""Travel times: their errors against the centre's tables, and their speed beside scikit-fmm on the same grid.

    python -m benchmarks.travel [BULLETIN ...]

The errors are for the shipped scenarios' tables, or for those of the bulletins given. Exits 1 if a target is missed.
"""

import argparse
import statistics
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from importlib.resources import files
from pathlib import Path

import numpy as np

from bulletins.reader import read
from bulletins.territories import TERRITORIES
from hazard.travel import child, ends, grid, sea, towns
from hazard.travel.fields import PlaceField

WITHIN, LATE = 180, 5  # minutes
SOURCE = (15.0, -60.5, 8.4)
RUNS = 5


@dataclass(frozen=True)
class Table:
    name: str
    source: tuple[float, float, float | None]
    rows: list[tuple[str, float, float, float]]  # place, latitude, longitude and the centre's minutes


def shipped_tables() -> Iterator[Table]:
    for file in sorted((files("drills") / "data").iterdir(), key=str):
        data = tomllib.loads(file.read_text("utf-8"))
        rows = [
            (name, point.latitude, point.longitude, minutes)
            for code, times in data["arrivals"].items()
            for name, minutes in times
            for point in TERRITORIES[code].points
            if point.name == name
        ]
        quake = data["earthquake"]
        yield Table(file.name, (quake["latitude"], quake["longitude"], quake.get("magnitude")), rows)


def tables_in(path: Path) -> Iterator[Table]:
    for bulletin in read(path.read_bytes()):
        quake = bulletin.earthquake
        if quake and quake.origin and quake.latitude is not None and quake.longitude is not None:
            rows = [
                (row.place, row.latitude, row.longitude, (row.time - quake.origin).total_seconds() / 60)
                for row in bulletin.arrivals
                if row.latitude is not None and row.longitude is not None
            ]
            yield Table(path.name, (quake.latitude, quake.longitude, quake.magnitude), rows)


def errors(table: Table, graph: sea.Sea) -> list[tuple[float, float, str]]:
    """For each place within three hours: how late our time is, how late our early end is, and its name."""
    field = child.source_field(ends.source(*table.source), graph)
    found = []
    for name, latitude, longitude, minutes in table.rows:
        if minutes <= WITHIN and grid.covers(latitude, longitude):
            ours = field.at(latitude, longitude)
            late = (ours.minutes - minutes, ours.earliest_minutes - minutes) if ours else (np.inf, np.inf)
            found.append((*late, name.title()))
    return found


def summary(name: str, found: list[tuple[float, float, str]]) -> bool:
    median = statistics.median(abs(row[0]) for row in found)
    late, early_end = np.mean([(row[0] > LATE, row[1] > LATE) for row in found], axis=0)
    worst = " | ".join(f"{row[0]:+.0f} ({row[2]})" for row in (max(found), min(found)))
    print(f"| {name} | {len(found)} | {median:.1f} | {late:.1%} | {early_end:.1%} | {worst} |")
    return bool(median <= 3 and late <= 0.06 and early_end <= 0.02)


def accuracy(tables: list[Table]) -> bool:
    graph, everything = sea.Sea(), []
    print("| Source | Places | Median error, min | Over 5 min late | At the early end | Latest | Earliest |")
    for table in tables:
        if grid.covers(*table.source[:2]) and (found := errors(table, graph)):
            summary(table.name, found)
            everything += found
    return bool(everything) and summary("All", everything)


def seconds(work: Callable[[], object], runs: int = RUNS) -> float:
    taken = []
    for _run in range(runs):
        began = time.perf_counter()
        work()
        taken.append(time.perf_counter() - began)
    return statistics.median(taken)


def fast_marching() -> Callable[[], object]:
    """It takes cells of one size, so they are those at the source's latitude."""
    travel_time, speeds = import_module("skfmm").travel_time, sea.speeds()
    start = np.ones(speeds.shape)
    start.flat[ends.source(*SOURCE).point] = -1
    km = grid.KM_PER_DEGREE / grid.PER_DEGREE
    front, speed = np.ma.masked_array(start, np.isnan(speeds)), np.nan_to_num(speeds).astype(float)
    return lambda: travel_time(front, speed, dx=[km, km * np.cos(np.radians(SOURCE[0]))])


def speed(folder: Path) -> bool:
    places = [*towns.of("BB"), *towns.of("DO"), *towns.of("HT")][:100]
    landfalls = [ends.landfall(town.latitude, town.longitude) for town in places]
    preparing = seconds(lambda: child.prepare(landfalls, folder), runs=1)
    fields = [(PlaceField.of(landfall, folder), town) for landfall, town in zip(landfalls, places, strict=True)]

    def look_up(count: int) -> None:
        source = ends.source(*SOURCE)
        for field, town in fields[:count]:
            field.is_ready()
            field.from_source(source, town.latitude, town.longitude)

    theirs, twenty, hundred = seconds(fast_marching()), seconds(lambda: look_up(20)), seconds(lambda: look_up(100))
    contours = seconds(lambda: child.spread(*SOURCE))
    print(f"One field by scikit-fmm: {theirs * 1000:.0f} ms")
    for count, taken in ((20, twenty), (100, hundred)):
        print(f"The times of {count} places: {taken * 1000:.1f} ms, {theirs / taken:.0f} times faster")
    print(f"A source's field and contours, from starting the child: {contours:.1f} s")
    print(
        f"Preparing {len(places)} places: {preparing:.0f} s, and {fields[0][0].path.stat().st_size / 1e6:.1f} MB each"
    )
    return theirs / hundred >= 20 and contours <= 3 and preparing <= 90


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("bulletins", nargs="*", type=Path, metavar="BULLETIN")
    given = [table for path in parser.parse_args().bulletins for table in tables_in(path)]
    is_accurate = accuracy(given or list(shipped_tables()))
    with tempfile.TemporaryDirectory() as folder:
        is_quick = speed(Path(folder))
    sys.exit(not (is_accurate and is_quick))


if __name__ == "__main__":
    main()
