"""An added language as gettext sees it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from gettext import NullTranslations

from django.utils.translation import trans_real

from contacts.languages.phrases import CONTEXT, MONTHS

# Django's other forms of a month. Three letters could be either of two months, so each takes the whole name.
_SAME_AS = {month[:3].lower(): month for month in MONTHS} | {f"alt. month{CONTEXT}{month}": month for month in MONTHS}

BORROWED = "¤Ξ"  # in no real wording, and in GSM-7, so that a cell text keeps it
_mark = ContextVar("mark", default="")


@contextmanager
def marking_borrowed() -> Iterator[None]:
    """Put BORROWED before each string that comes from the fallback. Nothing worded inside may be sent."""
    token = _mark.set(BORROWED)
    try:
        yield
    finally:
        _mark.reset(token)


@dataclass(eq=False)
class Catalogue(NullTranslations):
    """It stands in for Django's own, which would bring in words that nobody here has checked. It is never changed."""

    code: str
    name: str
    right_to_left: bool
    fallback: str
    spoken: str
    was_checked: bool
    in_use: bool
    has_every_script: bool
    wording: Mapping[str, str]  # by the English

    def gettext(self, message: str) -> str:
        own = self.wording.get(_SAME_AS.get(message, message))
        return own or _mark.get() + trans_real.translation(self.fallback).gettext(message)

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        own = self.wording.get(msgid1 if n == 1 else msgid2)
        return own or _mark.get() + trans_real.translation(self.fallback).ngettext(msgid1, msgid2, n)

    def to_language(self) -> str:
        return self.code
