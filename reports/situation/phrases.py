"""Short forms of times, lists and people's words. Their limits keep a report to about two pages."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime

from django.utils import dateformat, timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

LONGEST_NAME = 48


@dataclass(frozen=True)
class Line:
    lead: str  # in bold
    text: str


@dataclass(frozen=True)
class Section:
    title: str
    lines: list[Line]


@dataclass(frozen=True)
class Times:
    """Local time with UTC. A time on any day but the report's own has its date."""

    day: date | None

    def __call__(self, moment: datetime) -> str:
        local = timezone.localtime(moment)
        pattern = "H:i" if local.date() == self.day else "j M H:i"
        return f"{dateformat.format(local, pattern)} ({moment.astimezone(UTC):%H:%M} UTC)"


def in_full(moment: datetime) -> str:
    local, utc = timezone.localtime(moment), moment.astimezone(UTC)
    return _("%(day)s, %(time)s local time (%(utc)s UTC)") % {
        "day": dateformat.format(local, _("j F Y")),
        "time": f"{local:%H:%M}",
        "utc": dateformat.format(utc, "H:i" if utc.date() == local.date() else "j M H:i"),
    }


def clipped(text: str, longest: int = LONGEST_NAME) -> str:
    return Truncator(" ".join(text.split())).chars(longest, truncate="…")


def listed(names: Iterable[str], room: int) -> str:
    """As many as fit in `room` characters, and then how many do not."""
    every = [clipped(name, min(room, 2 * LONGEST_NAME)) for name in names]
    shown: list[str] = []
    for name in every:
        if len(", ".join([*shown, name])) > room:
            break
        shown.append(name)
    values = {"names": ", ".join(shown), "count": len(every) - len(shown)}
    return _("%(names)s and %(count)d more") % values if values["count"] else ", ".join(shown)


def first(lines: Sequence[Line], most: int, left_out: str) -> list[Line]:
    """`left_out` has a place for the count of the rest."""
    rest = len(lines) - most
    return [*lines[:most], Line("", left_out % {"count": rest})] if rest > 0 else list(lines)
