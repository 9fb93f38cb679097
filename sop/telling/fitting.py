"""Choosing what goes in a text, when not everything fits in one SMS."""

import re
from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from functools import cache
from itertools import product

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


class Detail(IntEnum):
    COUNTS = 0
    SHORT_NAMES = 1  # zones by name where that is little longer than their number
    NAMES = 2


Phrases = list[tuple[Need, str]]


def of_script(short: str, values: Mapping[str, str]) -> Phrases:
    """A script's sentences. The first, and those that say where and when, always go."""
    return [
        (Need.ALWAYS if index == 0 or _FACT.search(sentence) else Need.USUALLY, fill(sentence, values))
        for index, sentence in enumerate(_SENTENCE_END.split(short))
    ]


def fit(phrases: Callable[[Detail], Phrases], own_words: str, space: int, *, is_update: bool) -> str:
    """The fullest text that fits. Where the officer's words do not, it points to the link."""
    version, link = cache(phrases), _("See link.") if own_words else ""
    # A first message keeps all of its script, however much the officer has written.
    with_words = Need.ALWAYS if is_update else Need.USUALLY
    tries = [
        *product(
            [own_words], [Detail.NAMES, Detail.SHORT_NAMES], [need for need in reversed(Need) if need >= with_words]
        ),
        *product([link], [Detail.NAMES, Detail.SHORT_NAMES], [Need.USUALLY]),
        *product([link], [Detail.SHORT_NAMES, Detail.COUNTS], [Need.ALWAYS]),
        ("", Detail.COUNTS, Need.ALWAYS),
    ]
    return first_that_fits([_joined(version(detail), need, tail) for tail, detail, need in tries], space)


def first_that_fits(texts: Sequence[str], space: int) -> str:
    """Or else the last, which is cut when it is sent."""
    return next((text for text in texts if sms.length(sms.plain(text)) <= space), texts[-1])


def cut_to_fit(text: str, space: int) -> str:
    """Free words could lose their sense with their end, so a cut is always shown."""
    plain, more = sms.plain(text), "... " + _("MORE AT THE LINK")
    if sms.length(plain) <= space:
        return text
    while sms.length(sms.plain(plain + more)) > space and plain:
        plain = plain[:-1].rpartition(" ")[0] or plain[:-1]
    return plain.rstrip(".,;: ") + more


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
