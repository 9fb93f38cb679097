"""The word with which every message of a drill, an exercise or a practice begins."""

import re

from bulletins.model import Mode
from contacts.languages import loaded, phrases

# Not in the translation catalogues, so that a missing or edited translation cannot remove the prefix.
WORDS: dict[str, dict[str, str]] = {
    Mode.DRILL: {"en": "DRILL", "es": "SIMULACRO", "fr": "EXERCICE"},
    Mode.EXERCISE: {"en": "EXERCISE", "es": "EJERCICIO", "fr": "EXERCICE"},
    Mode.PRACTICE: {"en": "PRACTICE", "es": "PRÁCTICA", "fr": "ENTRAÎNEMENT"},
}


def word(mode: str, language: str) -> str:
    """The mode's prefix, or "" for a mode that has none."""
    if not (words := WORDS.get(mode)):
        return ""
    if added := loaded.catalogue(language):
        return added.wording.get(phrases.DRILL_WORDS[mode]) or words[added.fallback]
    return words.get(language, words["en"])


def begins_with(text: str, mark: str) -> bool:
    return bool(re.match(rf"\s*{re.escape(mark)}(?!\w)", text.upper()))


def marked(text: str, mode: str, language: str) -> str:
    mark = word(mode, language)
    if not mark:
        return text
    # "Exercise." already counts as the prefix, but "Exercise caution" does not.
    if re.match(rf"{mark}\b|(?i:{mark})\s?(?:[.:!,]|$)", text):
        return mark + text[len(mark) :]
    return f"{mark}. {text}"
