"""The protocol's rotation: six drills a year, in a three-year cycle of days, an hour later each year."""

from calendar import FRIDAY, MONDAY, SATURDAY, SUNDAY, THURSDAY, TUESDAY, WEDNESDAY
from datetime import date, datetime, time, timedelta

FIRST_YEAR, LAST_YEAR = 2009, 9998

# Each drill is on the first such weekday of its month.
_PATTERNS = (
    {2: SUNDAY, 4: WEDNESDAY, 6: FRIDAY, 8: MONDAY, 10: THURSDAY, 12: SATURDAY},
    {1: TUESDAY, 3: FRIDAY, 5: SUNDAY, 7: WEDNESDAY, 9: SATURDAY, 11: MONDAY},
    {2: THURSDAY, 4: SATURDAY, 6: MONDAY, 8: FRIDAY, 10: SUNDAY, 12: TUESDAY},
)
_FIRST_HOURS = (11, 3, 19) * 2


def rotation(year: int) -> list[datetime]:
    """Naive local times. An hour that is shifted past midnight wraps round, and the day stays the same."""
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise ValueError(f"The rotation runs from {FIRST_YEAR} to {LAST_YEAR}, so it has no year {year}.")
    age = year - FIRST_YEAR
    return [
        datetime.combine(_first(weekday, date(year, month, 1)), time((hour + age) % 24))
        for (month, weekday), hour in zip(_PATTERNS[age % 3].items(), _FIRST_HOURS, strict=True)
    ]


def _first(weekday: int, start: date) -> date:
    return start + timedelta(days=(weekday - start.weekday()) % 7)
