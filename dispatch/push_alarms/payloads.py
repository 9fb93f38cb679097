"""What a device's service worker is sent, and which alarm replaces which. `alarm-worker.js` reads it."""

import json
from datetime import datetime

from django.utils import timezone, translation
from django.utils.translation import gettext as _

from dispatch.channels.base import Parcel
from dispatch.models import Release
from dispatch.releasing.later_messages import OWN_WORDS

# In bytes, so that the whole stays under the 2,700 that every service takes.
_LONGEST_TITLE, _LONGEST_BODY = 300, 1600


def tag(release: Release) -> str:
    """Of alarms with one tag, only the newest matters. A message that adds to an order must not hide the order."""
    if release.purpose == OWN_WORDS:
        return f"{release.topic}/{release.pk}"
    return release.topic if _clears(release) else f"{release.topic}/{release.purpose}"


def for_alarm(parcel: Parcel) -> bytes:
    release, notification = parcel.release, parcel.notification
    return _encoded(
        parcel.headline,
        parcel.short,
        release.released_at,
        url="/" if notification.staff_id else notification.path,
        lang=notification.language,
        tag=tag(release),
        release=release.pk,
        event="" if release.purpose == OWN_WORDS else release.topic,
        clears=_clears(release),
    )


def for_test(page: str) -> bytes:
    body = _("TEST. This is only a test. Alarms reach this device.")
    return _encoded(_("Test message"), body, timezone.now(), url=page, lang=translation.get_language(), tag="test")


def _clears(release: Release) -> bool:
    """Whether it takes the place of all the event's earlier alarms."""
    return release.supersedes and not release.to_staff and release.purpose != OWN_WORDS


def _encoded(title: str, body: str, at: datetime, **rest: object) -> bytes:
    words = {"title": _cut(title, _LONGEST_TITLE), "body": _cut(body, _LONGEST_BODY)}
    return _json(words | {"at": int(at.timestamp() * 1000)} | rest)


def _cut(text: str, most: int) -> str:
    if len(_json(text)) <= most:
        return text
    text = text[:most]
    while len(_json(text)) > most:
        text = text[:-20]
    return f"{text}…"


def _json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode()
