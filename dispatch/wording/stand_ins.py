"""The same message in another language, for a channel that cannot carry the reader's own."""

from collections.abc import Callable
from typing import TypedDict

from contacts import languages
from dispatch.models import Channel
from dispatch.wording import sms
from dispatch.wording.marking import marked


class StandIn(TypedDict):
    language: str
    short: str
    full: str


def stand_ins(language: str, mode: str, short: str, say: Callable[[str], tuple[str, str]]) -> dict[str, StandIn]:
    """By channel. `short` is the reader's own short form, and `say` gives both forms in any language.

    A call needs a language with a voice and all its scripts, and a text needs letters that GSM-7 has.
    """

    def worded(code: str) -> StandIn:
        other_short, other_full = say(code)
        return {"language": code, "short": marked(other_short, mode, code), "full": marked(other_full, mode, code)}

    found = {}
    if (spoken := languages.spoken_for(language)) != language:
        found[Channel.VOICE.value] = worded(spoken)
    fallback = languages.fallback_of(language)
    if fallback != language and (lost := sms.letters_lost(marked(short, mode, language))):
        written = worded(fallback)
        if sms.letters_lost(written["short"]) < lost:  # else they are in an officer's own words, or a place's name
            found[Channel.SMS.value] = written
    return found
