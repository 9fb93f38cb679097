"""The strings that partners and the public read, and the drafts of them that ship. `tools.drafts` writes the files."""

import json
from functools import cache
from pathlib import Path

from django.utils.translation import gettext_lazy as _

DATA = Path(__file__).resolve().parents[1] / "data/languages"
CONTEXT = "\x04"  # gettext puts it between a string's context and its English

PARTS = {
    "words": _("Drill words, levels and months"),
    "scripts": _("Scripts"),
    "messages": _("Sentences of texts, calls and e-mails"),
    "partner": _("Partners' pages"),
    "public": _("CAP and the public site"),
}
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
DRILL_WORDS = {mode: f"drill word{CONTEXT}{mode.upper()}" for mode in ("drill", "exercise", "practice")}

# The languages with a draft: each one's own name, and the territories that are offered it.
DRAFTED = {
    "ht": ("Kreyòl", {"HT"}),
    "nl": ("Nederlands", {"AW", "BQ", "CW", "SR", "SX"}),
    "pap": ("Papiamentu", {"AW", "BQ-BO", "CW"}),
    "pt": ("Português", {"BR"}),
}


@cache
def outward() -> dict[str, list[str]]:
    """The English of each, by part."""
    return dict(json.loads((DATA / "outward.json").read_text("utf-8")))


def english(key: str) -> str:
    return key.rpartition(CONTEXT)[2]


def draft_of(code: str) -> dict[str, str]:
    """A regional form, such as pap-aw, starts from its language's draft."""
    base = code.partition("-")[0]
    return _read(DATA / f"{base}.json") if base in DRAFTED else {}


def offered_in(territory: str) -> list[str]:
    return [code for code, (_name, where) in DRAFTED.items() if where & {territory, territory.partition("-")[0]}]


@cache
def _read(path: Path) -> dict[str, str]:
    return {key: text for key, text in json.loads(path.read_text("utf-8"))["wording"].items() if text}
