"""Every change to an added language. Each is logged, and reaches all processes."""

import hashlib
import json
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from contacts import changes
from contacts.languages import phrases, rules
from contacts.models import Country, Language, ScriptVersion, Staff
from logbook.log import record
from sop.locking import exclusive


@contextmanager
def _changing() -> Iterator[Country]:
    with exclusive() as country:
        yield country
        restamp()
    Country.for_languages()  # reading it brings this process up to date


def restamp() -> None:
    """Have every process read the added languages again. Call it in the transaction that changes one."""
    Country.objects.update(wording_stamp=secrets.token_hex(8))


def save(language: Language, by: Staff) -> None:
    """Add it, or change its name, its direction or what stands in for it."""
    with _changing():
        if language.pk:  # the wording may have changed since it was read
            language.refresh_from_db(
                fields=[field.name for field in Language._meta.concrete_fields if not field.editable]
            )
        changes.save(language, by)


def reword(language: Language, typed: Mapping[str, str], by: Staff) -> None:
    """By the English. A blank one takes the Director's own wording away. Raises ValidationError."""
    wording = {key: rules.tidied(key, text) for key, text in typed.items()}
    if problems := [each for key, text in wording.items() if text for each in rules.problems(key, text)]:
        raise ValidationError([*problems])
    with _changing():
        language.refresh_from_db()
        before = language.wording
        own = {key: text for key, text in (language.own_wording | wording).items() if text}
        if changed := [key for key in wording if own.get(key) != language.own_wording.get(key)]:
            language.own_wording = own
            language.save()
            text = _("Reworded %(language)s. Strings changed: %(count)d.")
            detail = {phrases.english(key): [before.get(key), language.wording.get(key)] for key in changed}
            _log("language.reworded", text % {"language": language, "count": len(changed)}, language, by, detail)


def digest_of_drafts(language: Language) -> str:
    """Of what a check would bring into use."""
    return hashlib.sha256(json.dumps(language.unchecked_drafts, sort_keys=True).encode()).hexdigest()[:16]


def mark_checked(language: Language, by: Staff, digest: str) -> None:
    """Bring it into use, with the drafts that `digest` is of. Raises ValidationError if those have changed."""
    changed = _("The drafts have changed since this page was opened. Read them again before you mark them as checked.")
    with _changing():
        language.refresh_from_db()
        if digest != digest_of_drafts(language):
            raise ValidationError(changed)
        drafts = language.unchecked_drafts
        language.checked_drafts |= drafts
        language.in_use, language.checked_at, language.checked_by = True, timezone.now(), by
        language.save()
        text = _("Marked %(language)s as checked. Model-written drafts brought into use: %(count)d.")
        _log("language.checked", text % {"language": language, "count": len(drafts)}, language, by)


def withdraw(language: Language, by: Staff) -> None:
    """Its wording is kept, for the messages that are on their way. One that was never in use is deleted."""
    with _changing() as country:
        language.refresh_from_db()
        if not language.checked_at:
            _log("language.removed", _("Removed %(language)s") % {"language": language}, language, by)
            ScriptVersion.objects.filter(language=language.code).delete()
            language.delete()
        elif language.in_use:
            language.in_use = False
            language.save()
            _log("language.withdrawn", _("Withdrew %(language)s") % {"language": language}, language, by)
            # Those who read it must still find something that they can read.
            kept = (language.fallback if code == language.code else code for code in country.languages)
            country.languages = list(dict.fromkeys(kept))
            changes.save(country, by)


def _log(action: str, summary: str, language: Language, by: Staff, wording: object = None) -> None:
    detail: dict[str, Any] = {"wording": wording} if wording else {}
    record(action, summary, by=by, topic=changes.topic(language), language=language.code, **detail)
