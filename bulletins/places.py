"""Finding territories: by their names in a text, and by coordinates."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files

from bulletins.territories import TERRITORIES, ForecastPoint, distance_km

SHORTEST_CUT_NAME = 10
_TABLE = tomllib.loads((files("bulletins") / "data/places.toml").read_text("utf-8"))
_JOINING = frozenset(_TABLE["joining"])
_SHORT_FORMS: dict[str, str] = _TABLE["short_forms"]
_TOKEN = re.compile(r"[A-Z0-9#?%@~^|\\]+|\$\$|\.\.+|[*/,;]")  # a fax leaves marks where it lost letters


def _spellings() -> dict[str, tuple[str, ...]]:
    whole: dict[str, tuple[str, ...]] = dict.fromkeys(_TABLE["elsewhere"], ())
    whole |= {name: tuple(codes.split()) for codes, names in _TABLE["names"].items() for name in names}
    cut = defaultdict(set)
    for name, codes in whole.items():
        for length in range(SHORTEST_CUT_NAME, len(name)):
            cut[name[:length].rstrip()].add(codes)
    return {name: meanings.pop() for name, meanings in cut.items() if len(meanings) == 1} | whole


_SPELLINGS = _spellings()
# For each first word, the length of the longest name that starts with it.
_MOST_WORDS = {words[0]: len(words) for words in sorted(map(str.split, _SPELLINGS), key=len)}


@dataclass(frozen=True, slots=True)
class Term:
    """A place name, with the territories that it covers, or any other word or mark, with None."""

    words: str
    start: int
    end: int
    codes: tuple[str, ...] | None

    @property
    def is_separator(self) -> bool:
        return self.words[0] in ".*/,;"

    @property
    def is_unknown(self) -> bool:
        return self.codes is None and not self.is_separator


def terms(text: str, start: int = 0, end: int | None = None) -> Iterator[Term]:
    """Split flattened text into place names and everything else. The longest name wins."""
    found = _TOKEN.finditer(text, start, len(text) if end is None else end)
    tokens = [token for token in found if token[0] not in _JOINING]
    words = [_SHORT_FORMS.get(token[0], token[0]) for token in tokens]
    at = 0
    while at < len(words):
        longest = min(_MOST_WORDS.get(words[at], 1), len(words) - at)
        count = next((n for n in range(longest, 1, -1) if " ".join(words[at : at + n]) in _SPELLINGS), 1)
        name = " ".join(words[at : at + count])
        yield Term(name, tokens[at].start(), tokens[at + count - 1].end(), _SPELLINGS.get(name))
        at += count


def could_be_longer(name: Term) -> bool:
    """Whether a name at the very end of a text may be the start of another place's: DOMINICA, or DOMINICAN REP."""
    return any(other.startswith(name.words) and codes != name.codes for other, codes in _SPELLINGS.items())


def _grid() -> dict[tuple[int, int], list[tuple[str, ForecastPoint]]]:
    cells = defaultdict(list)
    for territory in TERRITORIES.values():
        for point in territory.points:
            rows = {round(point.latitude + step) for step in (-0.5, 0, 0.5)}
            columns = {round(point.longitude + step) for step in (-0.5, 0, 0.5)}
            for cell in ((row, column) for row in rows for column in columns):
                cells[cell].append((territory.code, point))
    return dict(cells)


_GRID = _grid()


def nearest_point(latitude: float, longitude: float) -> tuple[float, str, ForecastPoint] | None:
    """The distance in km, territory and forecast point nearest to a place, looking about 50 km around it."""
    return _AS_PRINTED.get((latitude, longitude)) or _nearest(latitude, longitude)


def _nearest(latitude: float, longitude: float) -> tuple[float, str, ForecastPoint] | None:
    near = _GRID.get((round(latitude), round(longitude)), ())
    if not near:
        return None
    # At these latitudes and short distances, degrees rank the points in the same order as kilometres.
    code, point = min(near, key=lambda each: (each[1].latitude - latitude) ** 2 + (each[1].longitude - longitude) ** 2)
    return distance_km(latitude, longitude, point.latitude, point.longitude), code, point


# Nearly every row of a table gives a forecast point rounded to a tenth of a degree.
_AS_PRINTED = {
    place: _nearest(*place)
    for territory in TERRITORIES.values()
    for place in ((round(point.latitude, 1), round(point.longitude, 1)) for point in territory.points)
}
