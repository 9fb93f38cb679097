"""A situation report as text to paste. Lines are not wrapped, as whatever it is pasted into does that."""

from django.utils.translation import gettext as _

from contacts.models import Country
from reports.situation.phrases import Line, Section
from reports.situation.position import Row
from reports.situation.sheet import Sheet


def text(sheet: Sheet, heading: str, as_at: str, country: Country, annex: Section | None) -> str:
    in_force = sheet.in_force
    headline = f"{sheet.mark}. {in_force.headline}." if sheet.mark else f"{in_force.headline}."
    blocks = [
        sheet.flags,
        [heading, f"{country.name} – {sheet.title}", _("As at %(time)s") % {"time": as_at}],
        [_("What is in force").upper(), headline, *map(_row, in_force.rows), *in_force.remarks, in_force.next_update],
        [_("From the Director").upper(), sheet.paragraph.text, f"– {sheet.paragraph.lead}"] if sheet.paragraph else [],
        *(_section(each) for each in (sheet.happened, sheet.seen, sheet.partners, annex) if each),
        [country.dmo_name, *([heading] if annex else []), *sheet.flags[:1]],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def _row(row: Row) -> str:
    wave = _("First wave forecast for %(time)s.") % {"time": row.first_wave} if row.first_wave else ""
    return _line(Line(row.name, " ".join(filter(None, [f"{row.where}.", row.meaning and f"{row.meaning}.", wave]))))


def _section(section: Section) -> list[str]:
    return [section.title.upper(), *map(_line, section.lines)]


def _line(line: Line) -> str:
    return f"* {line.lead} – {line.text}" if line.lead else f"* {line.text}"
