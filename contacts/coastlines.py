"""The piece of the world that a map shows, and the land in it."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from itertools import accumulate

import shapely

from contacts import shores
from contacts.geometry import Box, Point, clip, simplify

WIDTH, HEIGHT = 560, 400
KM_PER_DEGREE = 111.195
FILL = 0.66  # the share of the map between the outermost places, which leaves room for their labels


@dataclass(frozen=True)
class Frame:
    """An equirectangular projection, true to scale at its centre. Places are (longitude, latitude)."""

    longitude: float
    latitude: float
    y_scale: float  # units of the drawing per degree of latitude

    @classmethod
    def showing(cls, places: Sequence[Point], least_degrees: float) -> "Frame":
        """Centred on the places, going the short way round the world from the first."""
        box = Box.around([(_near(longitude, places[0][0]), latitude) for longitude, latitude in places])
        latitude = (box.top + box.bottom) / 2
        across = (box.right - box.left) * math.cos(math.radians(latitude)) * HEIGHT / WIDTH
        degrees = max(across / FILL, (box.bottom - box.top) / FILL, least_degrees)
        return cls((box.left + box.right) / 2, latitude, HEIGHT / degrees)

    @property
    def x_scale(self) -> float:
        return self.y_scale * math.cos(math.radians(self.latitude))

    @property
    def extent(self) -> Box:
        """In degrees, with a margin that keeps the cut edges of the land out of sight."""
        across, down = (WIDTH / 2 + 4) / self.x_scale, (HEIGHT / 2 + 4) / self.y_scale
        return Box(self.longitude - across, self.latitude - down, self.longitude + across, self.latitude + down)

    def project(self, longitude: float, latitude: float) -> Point:
        return (
            WIDTH / 2 + (longitude - self.longitude) * self.x_scale,
            HEIGHT / 2 - (latitude - self.latitude) * self.y_scale,
        )

    def place(self, longitude: float, latitude: float) -> Point:
        return self.project(_near(longitude, self.longitude), latitude)


def _near(longitude: float, other: float) -> float:
    return longitude + 360 * round((other - longitude) / 360)


def path(rings: Iterable[Sequence[Point]]) -> str:
    return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in ring).replace(".0", "") + "z" for ring in rings)


@lru_cache(maxsize=32)
def land(frame: Frame, code: str) -> tuple[str, str]:
    """SVG paths of other countries' land and of ours."""
    region_box, levels = coastlines()
    rings: dict[bool, list[list[Point]]] = {False: [], True: []}
    for turn in (-360, 0, 360):
        extent = frame.extent._replace(left=frame.extent.left - turn, right=frame.extent.right - turn)
        for owner, box, ring in levels["region" if region_box.holds(frame.extent) else "world"]:
            if box.meets(extent) and (part := clip(ring, extent)):
                drawn = [frame.project(longitude + turn, latitude) for longitude, latitude in part]
                drawn = simplify(drawn + drawn[:1], 0.45)[:-1]
                if len(drawn) > 1:
                    rings[owner == code].append(drawn)
    return path(rings[False]), path(rings[True])


@lru_cache(maxsize=8)
def fine_land(frame: Frame) -> str:
    """An SVG path of all land, at island scale."""
    extent, tolerance = frame.extent, 0.4 / frame.y_scale
    pieces = [
        shapely.Polygon(ring).buffer(0)
        for ring in shores.rings(extent, tolerance)
        if len(ring) > 2 and Box.around(ring).meets(extent)
    ]
    joined = shapely.unary_union(pieces).intersection(shapely.box(*extent)).simplify(tolerance)
    outlines = (part.exterior.coords for part in shapely.get_parts(joined) if part.area > tolerance**2)
    return path([frame.project(x, y) for x, y in outline] for outline in outlines)


@cache
def coastlines() -> tuple[Box, dict[str, list[tuple[str, Box, list[Point]]]]]:
    stored = json.loads((files("contacts") / "data/coastlines.json").read_text("utf-8"))
    levels: dict[str, list[tuple[str, Box, list[Point]]]] = {"region": [], "world": []}
    for level, pieces in levels.items():
        for owner, steps in stored[level]:
            ring = [(x / 1000, y / 1000) for x, y in zip(accumulate(steps[::2]), accumulate(steps[1::2]), strict=True)]
            pieces.append((owner, Box.around(ring), ring))
    return Box(*stored["region_box"]), levels
