"""Which marked strings partners and the public read, worked out from where each is used."""

import ast
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cache

import polib

from contacts.languages import phrases
from contacts.script_texts import SCRIPTS
from tools.translations import ROOT


@dataclass(frozen=True)
class Place:
    """Files, and within a module a top-level name, `Class.member` or `method()`. With no `only`, it is all of them."""

    files: str
    only: str = ""
    but: str = ""

    def holds(self, path: str, line: int) -> bool:
        if not fnmatch(path, self.files) or path.startswith(STAFF_ONLY):
            return False
        within = _names_at(path, line) if self.only or self.but else set()
        return bool(not self.only or within & set(self.only.split())) and not within & set(self.but.split())


STAFF_ONLY = (
    "templates/publish/staff/",
    "templates/publish/_panel.html",
    "templates/publish/signing.html",
    "templates/dispatch/_partner_devices.html",
)
_DETAILS = "name mobile phone extension satellite radio email language deputy_name deputy_phone"
PLACES = {
    "words": [Place("contacts/levels.py", "LEVEL_NAMES")],
    "messages": [
        Place("sop/telling/wording.py", but="THREATS headline staff_summary"),
        Place("sop/telling/partner_words.py"),
        Place("sop/telling/statements.py"),
        Place("sop/telling/cell_texts.py"),
        Place("sop/telling/differences.py"),
        Place("sop/telling/other_threats.py"),
        Place("sop/telling/estimates.py"),
        Place("sop/telling/fitting.py"),
        Place("sop/telling/earthquakes.py", "for_the_public"),
        Place("sop/telling/announcements.py", "messages_to"),
        Place("sop/telling/last_word.py"),
        Place("sop/tracking/positions.py"),
        Place("sop/models/decision.py", "Action", but="Action.NO_CHANGE"),
        Place("sop/models/event.py", "Source", but="Source.BULLETIN"),
        Place("dispatch/channels/voice.py"),
        Place("dispatch/channels/mail.py", "_message"),
        Place("dispatch/releasing/own_phone.py"),
        Place("dispatch/whatsapp/wording.py", "supplied _lead"),
        Place("drills/suspension.py", "tell()"),
        Place("adaptation/checks.py", "_message"),
        Place("publish/pushing.py", "_words"),
    ],
    "partner": [
        Place("templates/dispatch/partner.html"),
        Place("templates/dispatch/_partner_*.html"),
        Place("templates/dispatch/link_gone.html"),
        Place("templates/dispatch/partner_alarms.html"),
        Place("templates/dispatch/_alarms*.html"),
        Place("templates/dispatch/_device.html"),
        Place("dispatch/views/push_alarms.py", "_act"),
        Place("dispatch/push_alarms/payloads.py"),
        Place("templates/core/bare.html"),
        Place("dispatch/views/partner_post.py"),
        Place("dispatch/models/reports.py"),
        Place("contacts/models/safe_places.py", "SafePlace.Kind"),
        Place("dispatch/chasing/reporting.py", "bad_count _check_limit"),
        Place("templates/adaptation/details.html"),
        Place("templates/contacts/_ways.html"),
        Place("contacts/forms/directory.py", "DetailsForm"),
        Place("contacts/models/directory.py", " ".join(f"Contact.{name}" for name in _DETAILS.split())),
    ],
    "public": [
        Place("publish/wording.py"),
        Place("publish/*/wording.py"),
        Place("publish/statements/*"),
        Place("publish/feeds.py"),
        Place("templates/publish/*"),
    ],
}


def strings(marked: polib.POFile) -> dict[str, list[str]]:
    """By part, as gettext is asked for them. One that is used in several parts is listed in the first."""
    found: dict[str, list[str]] = {part: [] for part in phrases.PARTS}
    found["scripts"] = [form for script in SCRIPTS.values() for form in script.english()]
    for entry in marked:
        context = entry.msgctxt + phrases.CONTEXT if entry.msgctxt else ""
        part = next((part for part, places in PLACES.items() if _is_in(entry, places)), None)
        if part:
            found[part] += [context + form for form in (entry.msgid, entry.msgid_plural) if form]
    found["words"] = [*phrases.DRILL_WORDS.values(), *found["words"], *phrases.MONTHS]
    first_in = {key: part for part, keys in reversed(found.items()) for key in keys}
    return {part: [key for key in dict.fromkeys(keys) if first_in[key] == part] for part, keys in found.items()}


def _is_in(entry: polib.POEntry, places: list[Place]) -> bool:
    return any(place.holds(path, int(line)) for path, line in entry.occurrences for place in places)


def _names_at(path: str, line: int) -> set[str]:
    return {name for name, lines in spans(path) if line in lines}


@cache
def spans(path: str) -> list[tuple[str, range]]:
    """The lines of each name in a module, and of each call to a method."""

    def named(body: list[ast.stmt], prefix: str = "") -> dict[str, range]:
        found = {}
        for node in body:
            match node:
                case (
                    ast.FunctionDef(name=name)
                    | ast.ClassDef(name=name)
                    | ast.Assign(targets=[ast.Name(id=name)])
                    | ast.AnnAssign(target=ast.Name(id=name))
                ):
                    found[prefix + name] = _lines(node)
                    if isinstance(node, ast.ClassDef):
                        found |= named(node.body, f"{name}.")
        return found

    tree = ast.parse((ROOT / path).read_text("utf-8"))
    calls = [
        (f"{node.func.attr}()", _lines(node))
        for node in ast.walk(tree)
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute)
    ]
    return [*named(tree.body).items(), *calls]


def _lines(node: ast.stmt | ast.expr) -> range:
    return range(node.lineno, (node.end_lineno or node.lineno) + 1)
