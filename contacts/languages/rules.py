"""What wording must be like, so that none can raise an error or put markup in a page.

Code fills it in with the % operator, and Django's templates put it in pages and their attributes unescaped.
"""

import re
import unicodedata

from django.utils.translation import gettext as _

from contacts.languages.phrases import DRILL_WORDS

LONGEST_DRILL_WORD = 16
_TAG = r"<[^<>]+>"
_MARK = re.compile(rf"({_TAG}|%\(\w+\)[.\d]*[a-z]|%[%sd]|\{{\w+\}})")


def tidied(key: str, text: str) -> str:
    """On one line, and with curly quotes, which cannot end an attribute. A text makes them straight again."""
    text = " ".join(unicodedata.normalize("NFC", text).split())
    pieces = re.split(f"({_TAG})", text)
    pieces[::2] = [re.sub(r'(?<![^\s(])"(?=\S)', "“", each).replace('"', "”").replace("'", "’") for each in pieces[::2]]
    return text.upper() if key in DRILL_WORDS.values() else "".join(pieces)


def problems(key: str, text: str) -> list[str]:
    """`text` has been tidied."""
    if key in DRILL_WORDS.values():
        if 0 < len(text) <= LONGEST_DRILL_WORD and all(unicodedata.category(each)[0] in "LM" for each in text):
            return []
        return [_("Give one word of up to %(count)d letters.") % {"count": LONGEST_DRILL_WORD}]
    wanted, given, own = _MARK.findall(key), _MARK.findall(text), _MARK.sub("", text)
    found = []
    if missing := [mark for mark in dict.fromkeys(wanted) if mark not in given]:
        found.append(_("Keep this as it is in the English: %(marks)s") % {"marks": " ".join(missing)})
    if unknown := [mark for mark in dict.fromkeys(given) if mark not in wanted]:
        found.append(_("Take this out, as the English does not have it: %(marks)s") % {"marks": " ".join(unknown)})
    if not found and _in_order(given) != _in_order(wanted):
        found.append(_("Keep these once each, in this order: %(marks)s") % {"marks": " ".join(_in_order(wanted))})
    if stray := sorted(set(own) & set("%{}<>")):
        found.append(_("These signs cannot be used here: %(marks)s") % {"marks": " ".join(stray)})
    if any(unicodedata.category(each) in ("Cc", "Cs", "Cn") for each in text):
        found.append(_("It holds a character that cannot be shown. Type it again."))
    if any(map(str.isalpha, _MARK.sub("", key))) and not any(map(str.isalpha, own)):
        found.append(_("It cannot be empty, or be only placeholders."))
    if len(text) > (most := 3 * len(key) + 40):
        found.append(_("It is too long. Keep it to %(count)d characters.") % {"count": most})
    return found


def sound(wording: dict[str, str]) -> dict[str, str]:
    """Without whatever breaks a rule."""
    tidy = {key: tidied(key, text) for key, text in wording.items()}
    return {key: text for key, text in tidy.items() if text and not problems(key, text)}


def _in_order(marks: list[str]) -> list[str]:
    """Tags must nest, and a placeholder with no name is filled by its position."""
    return [mark for mark in marks if mark.startswith("<") or mark in ("%s", "%d")]
