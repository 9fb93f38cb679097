"""One row of a sheet or one feature of a map file, before it is checked."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from contacts.geometry import Point
from contacts.sheets.rows import Remark, Row


@dataclass
class Record(Row):
    """Its cells are keyed by the names that `headings.column` gives."""

    points: list[Point] = field(default_factory=list)  # a map file's own
    is_area: bool = False  # it was a polygon, and its point is the middle
    under: list[str] = field(default_factory=list)  # its folders, or its title and sheet, innermost first
    zone_above: str = ""  # in a sheet, where merged cells name a zone only once


class Feature(Record):
    def _placed(self, column: str, cause: str) -> Remark:
        name = self.cells.get("name", "")[:80]
        number = f"{self.number} ({name})" if name else self.number
        return Remark(_("Feature %(number)s: %(cause)s") % {"number": number, "cause": cause})
