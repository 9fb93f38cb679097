"""Plane geometry for coastlines and outlines."""

import math
from collections.abc import Sequence
from typing import NamedTuple

Point = tuple[float, float]


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def around(cls, points: Sequence[Point], margin: float = 0) -> "Box":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)

    def meets(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )

    def gap_to(self, other: "Box") -> float:
        across = max(other.left - self.right, self.left - other.right, 0)
        return math.hypot(across, max(other.top - self.bottom, self.top - other.bottom, 0))

    def holds(self, other: "Box") -> bool:
        return self == Box.around([self[:2], self[2:], other[:2], other[2:]])


def simplify(line: Sequence[Point], tolerance: float) -> list[Point]:
    """Drop the points that lie within `tolerance` of the line through their neighbours (Douglas and Peucker)."""
    kept = {0, len(line) - 1}
    spans = [(0, len(line) - 1)]
    while spans:
        first, last = spans.pop()
        if last - first < 2:
            continue
        (x1, y1), (x2, y2) = line[first], line[last]
        length = math.hypot(x2 - x1, y2 - y1)
        offset, index = max(
            (abs((x2 - x1) * (y1 - y) - (x1 - x) * (y2 - y1)) / length if length else math.hypot(x - x1, y - y1), index)
            for index, (x, y) in enumerate(line[first + 1 : last], first + 1)
        )
        if offset > tolerance:
            kept.add(index)
            spans += [(first, index), (index, last)]
    return [line[index] for index in sorted(kept)]


def clip(ring: Sequence[Point], box: Box) -> list[Point]:
    """The part of a ring inside a box (Sutherland and Hodgman)."""
    points = list(ring)
    for axis, edge, side in ((0, box.left, 1), (0, box.right, -1), (1, box.top, 1), (1, box.bottom, -1)):
        inside = []
        for before, point in zip(points[-1:] + points, points, strict=False):
            was_in, is_in = side * (before[axis] - edge) >= 0, side * (point[axis] - edge) >= 0
            if was_in != is_in:
                share = (edge - before[axis]) / (point[axis] - before[axis])
                inside.append((before[0] + share * (point[0] - before[0]), before[1] + share * (point[1] - before[1])))
            if is_in:
                inside.append(point)
        points = inside
    return points
