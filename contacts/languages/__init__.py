"""The languages that messages and the public site may use: the staff's three, and those that the Director has added.

Nothing here asks the database. `loaded` keeps the added languages in memory.
"""

from django.conf import settings

from contacts.languages import loaded
from contacts.languages.voices import voice_of

LONGEST_CODE = 8


def names() -> dict[str, str]:
    """Each language's own name, by its code. An added one counts once it is checked, and until it is withdrawn."""
    return dict(settings.LANGUAGES) | {code: each.name for code, each in loaded.added().items() if each.in_use}


def every_name() -> dict[str, str]:
    """With those that are not in use. A partner keeps a withdrawn language, in case it comes back."""
    return dict(settings.LANGUAGES) | {code: each.name for code, each in loaded.added().items()}


def ever_in_use() -> dict[str, str]:
    return dict(settings.LANGUAGES) | {code: each.name for code, each in loaded.added().items() if each.was_checked}


def fallback_of(code: str) -> str:
    """The language itself if the staff's pages have it, and otherwise the one of theirs that stands in for it."""
    if added := loaded.added().get(code):
        return added.fallback
    return code if code in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE


def usable(code: str) -> str:
    return code if code in names() else fallback_of(code)


def spoken_for(code: str) -> str:
    """The language of a call to someone who reads this one."""
    added = loaded.added().get(code)
    return code if added is None or _can_be_spoken(code) else spoken_instead(code)


def spoken_instead(code: str) -> str:
    """The language of calls for as long as this added one cannot be spoken."""
    added = loaded.added()[code]
    return added.spoken if added.spoken in names() and _can_be_spoken(added.spoken) else added.fallback


def _can_be_spoken(code: str) -> bool:
    """A script with no wording is the fallback's, which this language's voice would garble."""
    added = loaded.added().get(code)
    return bool(voice_of(code)) and (added is None or added.has_every_script)


def direction(code: str) -> str:
    added = loaded.added().get(code)
    return "rtl" if added and added.right_to_left else "ltr"
