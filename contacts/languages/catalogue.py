"""An added language as gettext sees it."""

from collections.abc import Mapping
from dataclasses import dataclass
from gettext import NullTranslations

from django.utils.translation import trans_real

from contacts.languages.phrases import CONTEXT, MONTHS

# Django's other forms of a month. Three letters could be either of two months, so each takes the whole name.
_SAME_AS = {month[:3].lower(): month for month in MONTHS} | {f"alt. month{CONTEXT}{month}": month for month in MONTHS}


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
    wording: Mapping[str, str]  # by the English

    def gettext(self, message: str) -> str:
        own = self.wording.get(_SAME_AS.get(message, message))
        return own or trans_real.translation(self.fallback).gettext(message)

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        own = self.wording.get(msgid1 if n == 1 else msgid2)
        return own or trans_real.translation(self.fallback).ngettext(msgid1, msgid2, n)

    def to_language(self) -> str:
        return self.code
