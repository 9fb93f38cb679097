"""Running the sea's graph in a child process at the lowest priority, so that it never holds up an alert."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hazard.travel import contours, ends
from hazard.travel.ends import Landfall, Source
from hazard.travel.fields import PlaceField, SourceField, pack

if TYPE_CHECKING:
    from hazard.travel.sea import Sea

TIMEOUT_SECONDS = 120
LOWEST_PRIORITY = "import os; hasattr(os, 'nice') and os.nice(19)"  # before the imports, which are work too
BATCH = 25  # places for one child, so that progress shows and a new event does not wait for them all


class Failed(Exception):
    """The child gave no result. The message is its last word."""


def source_field(source: Source, sea: "Sea") -> SourceField:
    return SourceField(source, pack(sea.spread(source.point)), pack(sea.spread(source.fault)))


def spread(latitude: float, longitude: float, magnitude: float | None) -> tuple[bytes, list[dict[str, Any]]]:
    """A source's field, as `SourceField.to_bytes` gives it, and its contours."""
    traced, _, field = _run({"source": [latitude, longitude, magnitude]}).partition(b"\n")
    return field, json.loads(traced)


def prepare(landfalls: Iterable[Landfall], folder: Path, progress: Callable[[int], object] = int) -> None:
    """Store a field for each. `progress` is told how many are done."""
    folder.mkdir(parents=True, exist_ok=True)
    places = [[each.cells.tolist(), each.minutes.tolist()] for each in landfalls]
    for start in range(0, len(places), BATCH):
        _run({"places": places[start : start + BATCH], "folder": str(folder)})
        progress(min(start + BATCH, len(places)))


def _run(job: dict[str, Any]) -> bytes:
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2]), "OPENBLAS_NUM_THREADS": "1"}
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", f"{LOWEST_PRIORITY}; from {__name__} import main; main()"],
            input=json.dumps(job).encode(),
            capture_output=True,
            timeout=TIMEOUT_SECONDS,
            env=environment,
        )
    except (subprocess.TimeoutExpired, OSError) as error:
        raise Failed(type(error).__name__) from error
    if child.returncode:
        raise Failed((child.stderr.decode(errors="replace").strip().splitlines() or [f"exit {child.returncode}"])[-1])
    return child.stdout


def main() -> None:
    from hazard.travel.sea import Sea

    job, sea = json.load(sys.stdin), Sea()
    if "source" in job:
        field = source_field(ends.source(*job["source"]), sea)
        traced = json.dumps([vars(contour) for contour in contours.for_the_map(field.point)])
        sys.stdout.buffer.write(traced.encode() + b"\n" + field.to_bytes())
    for cells, minutes in job.get("places", ()):
        shore = Landfall(np.array(cells, np.intp), np.array(minutes))
        PlaceField.of(shore, Path(job["folder"])).save(sea.spread(shore.cells, shore.minutes))
