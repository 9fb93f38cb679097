"""Brings the Spanish and French catalogues into step with the source, and compiles them.

python -m tools.translations [LANGUAGE]

Finding the marked strings needs GNU gettext. The compiled catalogues are committed, so that installing does not.
"""

import argparse
import contextlib
import shutil
import tempfile
import tomllib
from pathlib import Path

import django
import polib
from django.conf import settings
from django.core.management import call_command

ROOT = Path(__file__).resolve().parents[1]
PLURAL_FORMS = {"es": "nplurals=2; plural=(n != 1);", "fr": "nplurals=2; plural=(n > 1);"}
HEADER = "These translations are model-written, and should be checked before use. See docs/translations.md."


def path_of(language: str) -> Path:
    return ROOT / "core/locale" / language / "LC_MESSAGES/django.po"


def marked_strings() -> polib.POFile:
    """Every string that a shipped package marks for translation, with the places where it stands."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    packages = [pattern.rstrip("*") for pattern in project["tool"]["setuptools"]["packages"]["find"]["include"]]
    skipped = shutil.ignore_patterns("__pycache__", "locale", "migrations", "data")
    # makemessages writes beside the files that it reads, so it is given a copy.
    with tempfile.TemporaryDirectory() as copy, contextlib.chdir(copy):
        for package in packages:
            shutil.copytree(ROOT / package, package, ignore=skipped)
        Path("locale").mkdir()
        call_command("makemessages", locale=["en"], no_wrap=True, verbosity=0)
        return polib.pofile("locale/en/LC_MESSAGES/django.po")


def catalogue_of(language: str, marked: polib.POFile) -> polib.POFile:
    """The marked strings with the translations that they have now. A string whose English has changed has none."""
    path = path_of(language)
    known = {(old.msgctxt, old.msgid, old.msgid_plural): old for old in (polib.pofile(path) if path.exists() else [])}
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.header = HEADER
    catalogue.metadata = {
        "Project-Id-Version": "TWFP",
        "Language": language,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": PLURAL_FORMS[language],
    }
    for entry in marked:
        old = known.get((entry.msgctxt, entry.msgid, entry.msgid_plural))
        kept = old if old is not None and old.translated() else entry
        catalogue.append(
            polib.POEntry(
                msgctxt=entry.msgctxt,
                msgid=entry.msgid,
                msgid_plural=entry.msgid_plural,
                msgstr=kept.msgstr,
                msgstr_plural=dict(kept.msgstr_plural),
                comment=entry.comment,
                flags=list(entry.flags),
            )
        )
    return catalogue


def save(language: str, catalogue: polib.POFile) -> None:
    path = path_of(language)
    path.parent.mkdir(parents=True, exist_ok=True)
    catalogue.save(str(path), newline="\n")
    catalogue.save_as_mofile(str(path.with_suffix(".mo")))


def main() -> None:
    parser = argparse.ArgumentParser(description="Update and compile the translation catalogues.")
    parser.add_argument("language", nargs="?", choices=PLURAL_FORMS, help="both, unless one is named")
    chosen = parser.parse_args().language
    settings.configure()
    django.setup()
    marked = marked_strings()
    for language in [chosen] if chosen else PLURAL_FORMS:
        catalogue = catalogue_of(language, marked)
        save(language, catalogue)
        print(f"{language}: {len(catalogue.untranslated_entries())} of {len(catalogue)} strings are untranslated")


if __name__ == "__main__":
    main()
