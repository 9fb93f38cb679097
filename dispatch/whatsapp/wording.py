"""The templates' wording, what makes a template fit for use, and the values that fill it."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _

from bulletins.model import REHEARSALS
from dispatch.models import WhatsAppTemplate
from dispatch.wording import marking

Kind = WhatsAppTemplate.Kind

QUICK_REPLY = "twilio/quick-reply"
MESSAGE, TIME, LINK, TOKEN = "1234"  # the variables' names; the last is the button's
_LONGEST_VALUE = 600  # a filled body may have 1,024 characters
_LONGEST_BUTTON = 20
_VARIABLE = re.compile(r"\{\{\s*(\w+)\s*\}\}")
# WhatsApp would strike out ~a part~ of an officer's words. A mark that cannot open such a part closes none.
_OPENING_MARK = re.compile(r"(?<![\w/])[*_~`](?=\S)")
_INERT = {
    "*": "\N{ASTERISK OPERATOR}",
    "_": "\N{MODIFIER LETTER LOW MACRON}",
    "~": "\N{TILDE OPERATOR}",
    "`": "'",
}


@dataclass(frozen=True)
class Wording:
    language: str  # as WhatsApp writes it
    body: str
    button: str
    button_id: str
    samples: dict[str, str]

    @property
    def types(self) -> dict[str, Any]:
        return {QUICK_REPLY: {"body": self.body, "actions": [{"title": self.button, "id": self.button_id}]}}


def kind_of(mode: str) -> str:
    """A test says that it is one in its own words, so it goes as a real message does."""
    return mode if mode in REHEARSALS else Kind.LIVE.value


def supplied(kind: str, language: str) -> Wording:
    """The frame says nothing of a threat, since an all clear goes in it too. Twilio sends a sample in place of a
    value that is missing, so the samples are harmless.
    """
    with translation.override(language):
        lines = [
            f"{_lead(kind, language)} {{{{{MESSAGE}}}}}\n",
            " ".join([_("Released:"), f"{{{{{TIME}}}}}"]),
            " ".join([_("Full and latest message:"), f"{{{{{LINK}}}}}\n"]),
            _("Press the button to tell the duty officer that you have this message."),
        ]
        sample, button = _("This is only a sample. There is nothing to do."), _("Acknowledge")
    samples = {MESSAGE: sample, TIME: "2000-01-01 12:00", LINK: "https://example.org/sample", TOKEN: "sample"}
    return Wording(_code(language), "\n".join(lines), button[:_LONGEST_BUTTON], f"{{{{{TOKEN}}}}}", samples)


def _lead(kind: str, language: str) -> str:
    return marking.marked(_("Tsunami focal point:"), kind, language)


def _code(language: str) -> str:
    """WhatsApp has no plain Portuguese."""
    return "pt_BR" if language == "pt" else translation.to_locale(language)


def variables_of(types: Mapping[str, Any]) -> list[str]:
    return sorted(set(_VARIABLE.findall(repr(types.get(QUICK_REPLY)))))


def flaw(kind: str, language: str, types: Mapping[str, Any]) -> str:
    """Why a template, as Twilio holds it, must not be used, or "". Its other words are the Director's to choose."""
    reply = types.get(QUICK_REPLY)
    if not (isinstance(reply, dict) and isinstance(reply.get("actions"), list) and len(reply["actions"]) == 1):
        return _("It must be a quick reply with one button.")
    body = str(reply.get("body"))
    in_body = {MESSAGE, TIME, LINK}
    if set(_VARIABLE.findall(body)) != in_body or not in_body | {TOKEN} >= set(variables_of(types)):
        return _("Its text must have the variables 1, 2 and 3, and no others.")
    if kind != Kind.LIVE:
        if not re.match(rf"{re.escape(word := marking.word(kind, language))}\b", body):
            return _("It must begin with %(word)s.") % {"word": word}
    elif re.search(rf"\b(?:{_rehearsal_words(language)})\b", body, re.IGNORECASE):
        return _("It speaks of a drill or an exercise, so no real message may use it.")
    return ""


def _rehearsal_words(language: str) -> str:
    languages = {language, *marking.WORDS[Kind.DRILL]}
    return "|".join(re.escape(marking.word(mode, each)) for mode in (Kind.DRILL, Kind.EXERCISE) for each in languages)


def fullest(short: str, full: str, own_words: str, language: str) -> str:
    """The longest wording that fits whole, and that has the officer's own words if any such does."""
    forms = [full, short]
    if own_words and own_words in full and own_words not in short:  # a text had no room for them
        with translation.override(language):
            pointer = _("See link.")
        forms.append(f"{short.removesuffix(pointer)} {own_words}")
    whole = [each for each in forms if len(_on_one_line(each)) <= _LONGEST_VALUE]
    return max(whole, key=lambda each: (own_words in each, len(each)), default=short)


def as_text(words: str) -> str:
    """Words that WhatsApp will show as they are, and that name no variable."""
    return _OPENING_MARK.sub(lambda mark: _INERT[mark[0]], re.sub(r"([{}])(?=\1)", r"\1 ", value(words)))


def value(text: str) -> str:
    """Twilio refuses one that is empty, or has a new line, a tab or a run of spaces."""
    line = _on_one_line(text)
    if len(line) > _LONGEST_VALUE:
        line = (line[:_LONGEST_VALUE].rpartition(" ")[0] or line[:_LONGEST_VALUE]) + "…"
    return line or "-"


def _on_one_line(text: str) -> str:
    return " ".join("".join(" " if unicodedata.category(part) == "Cc" else part for part in text).split())
