"""Brings the list of outward strings, and the drafts of them that ship, into step with the source.

python -m tools.drafts [LANGUAGE]

A string that is new, or whose English has changed, gets an empty draft. It needs GNU gettext.
"""

import argparse
import json
from pathlib import Path

import django
from django.conf import settings

from contacts.languages import phrases, rules
from tools import outward, translations

ABOUT = "Model-written. No native speaker has checked it. TWFP uses none of it until the Director marks it as checked."


def path_of(language: str) -> Path:
    return phrases.DATA / f"{language}.json"


def stored(language: str) -> dict[str, str]:
    path = path_of(language)
    return dict(json.loads(path.read_text("utf-8"))["wording"]) if path.exists() else {}


def _write(path: Path, content: object) -> None:
    path.write_text(json.dumps(content, ensure_ascii=False, indent=1) + "\n", "utf-8", newline="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description="Update the list of outward strings and the drafts.")
    parser.add_argument("language", nargs="?", choices=phrases.DRAFTED, help="all, unless one is named")
    chosen = parser.parse_args().language
    settings.configure()
    django.setup()

    parts = outward.strings(translations.marked_strings())
    _write(phrases.DATA / "outward.json", parts)
    for language in [chosen] if chosen else phrases.DRAFTED:
        known = stored(language)
        wording = {key: known.get(key, "") for keys in parts.values() for key in keys}
        _write(path_of(language), {"about": ABOUT, "wording": wording})
        for key, text in wording.items():
            for problem in rules.problems(key, rules.tidied(key, text)) if text else ():
                print(f"{language}: “{key}”: {problem}")
        print(f"{language}: {sum(not text for text in wording.values())} of {len(wording)} strings have no draft")


if __name__ == "__main__":
    main()
