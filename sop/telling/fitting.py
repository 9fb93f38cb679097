"""Choosing what goes in a text, when not everything fits in one SMS."""

import re
from collections.abc import Callable, Iterator, Mapping
from enum import IntEnum

from django.utils.translation import gettext as _

from contacts.scripts import fill
from dispatch.config import public_url
from dispatch.models.outbox import TOKEN_LENGTH
from dispatch.wording import sms

_SENTENCE_END = re.compile(r"(?<=[.!?])(?<!\bSt\.)\s+")
_FACT = re.compile(r"\{(?:coasts|areas|eta|arrival|boats|volcano)\}")


class Need(IntEnum):
    ALWAYS = 0
    USUALLY = 1
    IF_ROOM = 2


Phrases = list[tuple[Need, str]]


def of_script(short: str, values: Mapping[str, str]) -> Phrases:
    """A script's sentences. The first, and those that say where and when, always go."""
    return [
        (Need.ALWAYS if index == 0 or _FACT.search(sentence) else Need.USUALLY, fill(sentence, values))
        for index, sentence in enumerate(_SENTENCE_END.split(short))
    ]


def fit(phrases: Callable[[bool], Phrases], own_words: str, space: int, *, is_update: bool) -> str:
    """The fullest text that fits. `phrases(True)` names zones and places, and `phrases(False)` counts them."""
    named, counted = phrases(True), phrases(False)

    def texts() -> Iterator[str]:
        for tail in (own_words, _("Note at the link.")) if own_words else ("",):
            # A first message keeps all of its script, however much the officer has written.
            least = Need.USUALLY if tail and tail == own_words and not is_update else Need.ALWAYS
            yield _joined(named, Need.IF_ROOM, tail)
            for need in dict.fromkeys((Need.USUALLY, least)):
                yield from (_joined(version, need, tail) for version in (named, counted))

    return next((text for text in texts() if sms.length(sms.plain(text)) <= space), _joined(counted, Need.ALWAYS, ""))


def _joined(phrases: Phrases, most: Need, tail: str) -> str:
    return " ".join(filter(None, [*(text for need, text in phrases if need <= most), tail]))


def as_sms(short: str) -> str:
    """A short form as it is sent, without its link."""
    link = _sample_link()
    return sms.compose(short, link).removesuffix(link).strip()


def room() -> int:
    """How many characters a text has beside its link."""
    return sms.room(_sample_link())


def _sample_link() -> str:
    address = public_url()
    return address and f"{address}/a/{'x' * TOKEN_LENGTH}"
