"""From the cells of one row to the values of a partner or an area. Only the columns in the file get a value."""

import re
from collections.abc import Container
from typing import Any

from django.utils.translation import gettext as _

from contacts import languages
from contacts.sheets import headings
from contacts.sheets.cells import UNCOMPUTED
from contacts.sheets.columns import NOTHING, NUMBER_COLUMNS
from contacts.sheets.number_cells import number_values
from contacts.sheets.rows import Row
from contacts.text import folded, tidy

LONGEST_NAME = 120
_SPREADSHEET_ERROR = re.compile(rf"#(?:NAME\?|REF!|VALUE!|DIV/0!|NUM!|N/A|ERROR!)|{UNCOMPUTED}|#{{4,}}")
_LANGUAGES = {"english": "en", "spanish": "es", "french": "fr", "ingles": "en", "frances": "fr", "anglais": "en"}
_LANGUAGES |= {"espagnol": "es", "creole": "ht", "haitian creole": "ht", "dutch": "nl", "papiamento": "pap"}
_LANGUAGES |= {"portuguese": "pt"}
_YES_OR_NO = dict.fromkeys(["yes", "y", "true", "1", "x", "si", "oui"], True)
_YES_OR_NO |= dict.fromkeys(["no", "n", "false", "0", "non", ""], False)

_EXCHANGE = re.compile(r"/o=[^\n]*", re.IGNORECASE)


def attachment_of(row: Row) -> str:
    for column, cell in row.cells.items():
        if _SPREADSHEET_ERROR.fullmatch(cell.strip()):
            row.error(column, _("The cell holds a formula with no result. Type the value itself, as text."))
    cell = tidy(row.cells.get("attachment", ""))
    letter = headings.attachment_titled(cell) if cell else row.attachment
    if not letter:
        row.error(
            "attachment", _("“%(text)s” is not A, B, C, D or E.") % {"text": cell[:60]} if cell else _("It is empty.")
        )
    return letter


def area_values(row: Row) -> dict[str, Any]:
    values: dict[str, Any] = {"name": tidy(row.cells["organisation"]) or tidy(row.cells.get("name", ""))}
    if "outlying" in row.cells:
        values["outlying"] = _YES_OR_NO.get(folded(row.cells["outlying"]))
        if values["outlying"] is None:
            row.error("outlying", _("Write “yes” or “no”."))
    for column in NUMBER_COLUMNS:
        if not NOTHING.fullmatch(row.cells.get(column, "")):
            row.error(column, _("Attachment B lists places, which have no numbers. Is this row's attachment right?"))
    return values


def partner_values(row: Row, region: str, known: Container[str] = ()) -> dict[str, Any]:
    text = {column: tidy(cell) for column, cell in row.cells.items()}
    values: dict[str, Any] = {
        name: text[name] for name in ("organisation", "name", "radio", "deputy_name") if name in text
    }
    coded = {name: "" if NOTHING.fullmatch(cell) else cell for name, cell in text.items()}
    values |= {name: coded[name] for name in ("email", "webhook_url", "extension") if name in coded}
    if values.get("email"):
        values["email"] = _email(row)
    if values.get("extension"):
        values["extension"] = re.sub(r"(?i)^(?:ext|x)[. ]*|\.0$", "", values["extension"])
    _role_and_title(row, values)
    if "language" in coded:
        values["language"] = _language(coded["language"])
        if coded["language"] and not values["language"]:
            row.error("language", _not_one_of(coded["language"], list(languages.names())))
    return values | number_values(row, region, known)


def _language(cell: str) -> str:
    """One that has been withdrawn is taken too, so that an export of the directory can be imported again."""
    names = languages.ever_in_use()
    known = _LANGUAGES | {folded(word): code for code, name in names.items() for word in (name, code)}
    code = known.get(folded(cell), "")
    return code if code in names else ""


def _not_one_of(text: str, choices: list[str]) -> str:
    return _("“%(text)s” is not known. Leave it empty, or use one of: %(choices)s.") % {
        "text": text[:60],
        "choices": ", ".join(choices),
    }


def _role_and_title(row: Row, values: dict[str, Any]) -> None:
    """Whatever stands under "Role" and names no service is a job title, which is kept with the contact's name."""
    titles = [tidy(line) for line in row.cells.get("job_title", "").splitlines()]
    if "role" in row.cells:
        cell = tidy(row.cells["role"])
        if (role := headings.role_named(cell)) or NOTHING.fullmatch(cell):
            values["role"] = role
        else:
            titles.insert(0, cell)
            row.warn("role", _no_role(cell))
    elif titles and headings.role_in(titles[0]) and headings.column(row.headings["job_title"]) == "role":
        row.warn("job_title", _no_role(titles[0]))
    title, name = next((title for title in titles if not NOTHING.fullmatch(title)), ""), values.get("name", "")
    if title and f" {folded(title)} " not in f" {folded(name)} ":
        both = f"{name} ({title})" if name else title
        if len(both) <= LONGEST_NAME:
            values["name"] = both
        else:
            row.warn("job_title", _("The job title is too long to keep."))


def _no_role(text: str) -> str:
    return _("“%(text)s” is no role, so it is kept as a job title.") % {"text": text[:60]}


def _email(row: Row) -> str:
    """The first of those in the cell, since a partner has one."""
    cell = row.cells["email"]
    if own := _EXCHANGE.search(cell):
        row.warn("email", _("“%(text)s” works only inside Outlook, so it is not kept.") % {"text": own[0][:40]})
        cell = _EXCHANGE.sub("", cell)
    if cell.count("@") == 1 and not re.search(r"[\s<:;,]", tidy(cell)):
        return tidy(cell)
    cell = re.sub(r"(?:^|(?<=[;,>\n]))[^@;<>\n]{0,100}<([^<>]*)>", r";\1;", cell)  # Duty desk <desk@example.org>
    parts = re.split(r"[;,/|\n]|:::|mailto:|\s(?:or|and|ou|et|o|y|&)\s", cell)
    found = []
    for part in (part for part in map(tidy, parts) if not NOTHING.fullmatch(part)):
        words = part.split()
        found += words if all("@" in word for word in words) else [part]
    first, *others = dict.fromkeys(found) or [""]
    if others:
        said = _("A partner has one e-mail address, so only %(first)s is kept, and not %(others)s.")
        row.warn("email", said % {"first": first[:60], "others": ", ".join(others)[:200]})
    return first
