"""Stored travel times, and reading a place's range from them.

A wave takes as long one way as the other. So a field from one source answers for every place, and a field from one
place answers for every source.
"""

import hashlib
import io
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from bulletins.territories import distance_km
from hazard.travel import ends
from hazard.travel.ends import Landfall, Source
from hazard.travel.grid import Floats

METHOD = 1  # raise it with any change to the grid or the arithmetic, so that stored fields are made again
PER_MINUTE = 10
NEVER = np.iinfo(np.uint16).max

Packed = NDArray[np.uint16]  # tenths of a minute, or NEVER


@dataclass(frozen=True)
class Range:
    minutes: float  # from the epicentre alone
    earliest_minutes: float  # from the nearest end that the fault could have


def pack(minutes: Floats) -> Packed:
    return np.minimum(np.round(minutes * PER_MINUTE), NEVER).astype(np.uint16)


def unpack(packed: Packed) -> Floats:
    return np.where(packed == NEVER, np.inf, packed / PER_MINUTE)


def _range(source: Source, latitude: float, longitude: float, minutes: float, earliest: float) -> Range | None:
    if not np.isfinite(minutes):
        return None
    is_at_once = distance_km(source.latitude, source.longitude, latitude, longitude) <= source.at_once_km
    return Range(round(float(minutes), 1), 0.0 if is_at_once else round(float(earliest), 1))


@dataclass(frozen=True, eq=False)
class SourceField:
    """From one source to every cell."""

    source: Source
    point: Packed
    fault: Packed

    def at(self, latitude: float, longitude: float, landfall: Landfall | None = None) -> Range | None:
        shore = landfall or ends.landfall(latitude, longitude)
        minutes, earliest = (
            np.min(unpack(field.flat[shore.cells]) + shore.minutes, initial=np.inf)
            for field in (self.point, self.fault)
        )
        return _range(self.source, latitude, longitude, minutes, earliest)

    def to_bytes(self) -> bytes:
        # The steps between neighbours compress far better, and quicker, than the times.
        file = io.BytesIO()
        np.savez_compressed(file, steps=np.diff([self.point, self.fault], prepend=np.uint16(0)))
        return file.getvalue()

    @classmethod
    def from_bytes(cls, source: Source, data: bytes) -> "SourceField":
        with np.load(io.BytesIO(data)) as stored:
            return cls(source, *np.cumsum(stored["steps"], axis=-1, dtype=np.uint16))


@dataclass(frozen=True)
class PlaceField:
    """From one place to every possible start, in a file of which a look-up reads only a few bytes."""

    path: Path

    @classmethod
    def of(cls, landfall: Landfall, folder: Path) -> "PlaceField":
        digest = hashlib.sha256(landfall.cells.tobytes() + pack(landfall.minutes).tobytes()).hexdigest()
        return cls(folder / f"{METHOD}-{digest[:24]}.field")

    def is_ready(self) -> bool:
        return self.path.is_file() and self.path.stat().st_size == 2 * len(ends.possible_starts())

    def save(self, minutes: Floats) -> None:
        draft = self.path.with_suffix(f".{os.getpid()}")
        with draft.open("wb") as file:
            file.write(pack(minutes.flat[ends.possible_starts()]).tobytes())
            file.flush()
            os.fsync(file.fileno())  # a power cut could leave a file of zeros, which would say "at once"
        draft.replace(self.path)

    def from_source(self, source: Source, latitude: float, longitude: float) -> Range | None:
        stored = np.memmap(self.path, np.uint16, "r")
        minutes, earliest = (np.min(unpack(stored[ranks]), initial=np.inf) for ranks in source.ranks)
        return _range(source, latitude, longitude, minutes, earliest)
