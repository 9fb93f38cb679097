"""Voice calls. The TwiML is sent in the request, so the call works even if Twilio cannot reach this server."""

import re
from collections.abc import Sequence
from datetime import timedelta
from urllib.parse import quote

from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from twilio.twiml.voice_response import VoiceResponse

from contacts.languages import fallback_of
from contacts.languages.voices import ENGLISH, voice_of
from dispatch.channels import twilio_api
from dispatch.channels.base import Parcel, Receipt
from dispatch.models import Channel, Notification
from dispatch.wording.marking import marked

_LONGEST_TWIML = 4000
_LONGEST_SAY, _LONGEST_SAY_ENCODED = 3000, 4500  # Twilio leaves a longer <Say> unspoken
_LONGEST_REPEAT = 200  # characters of the second reading, where there is no room for two in full
_RING_SECONDS = 30
_CHARACTERS_A_SECOND = 12
LONGEST_CALL = timedelta(minutes=5)
_UNIT = re.compile(r"(?<![\d.,])(\d+(?:[.,]\d+)?)\s(m|km|ft)(?![\w'’/])")
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class Voice:
    slots = 12
    batches = 2

    def send(self, parcel: Parcel) -> Receipt:
        reach, delivery = parcel.notification.reach, parcel.delivery
        fields = {"twiml": script(parcel.notification, parcel.url(f"/twilio/key/{delivery.pk}"), parcel.also_for)}
        if delivery.to == reach.get("phone") and (extension := re.sub(r"[^0-9#*]", "", reach.get("extension", ""))):
            fields["send_digits"] = "wwww" + extension  # each w waits half a second
        make = twilio_api.account(parcel.config).calls.create
        # By default Twilio reports only a call's end, which is too late to stop a repeat or to time the pick-up.
        events = {"status_callback_event": ["initiated", "answered", "completed"]}
        return twilio_api.create(make, parcel, events, timeout=_RING_SECONDS, **fields)


def script(notification: Notification, key_url: str, others: Sequence[Notification] = ()) -> str:
    """The TwiML that reads the message twice and, given `key_url`, takes a key press during the second reading.

    A key press ends the script, and the call too if this server cannot be reached, so the first reading takes none.
    """
    notification = notification.as_sent_by(Channel.VOICE)
    with translation.override(notification.language):
        prompt = _("Press 1 to acknowledge.") if key_url else ""
    short = _spoken(notification, notification.short)
    words = _speakable(_in_full(notification, others, lead=short))
    again = _speakable(words, f"{prompt} {prompt}")
    while True:
        response = VoiceResponse()
        response.say(words, loop=1 if key_url else 2, **_voice(notification))
        if key_url:
            # By default the # key would hang up in the middle of the warning.
            gather = response.gather(action=key_url, num_digits=1, timeout=8, finish_on_key="")
            gather.say(f"{prompt} {again} {prompt}", **_voice(notification))
        if (excess := len(str(response).encode()) - _LONGEST_TWIML) <= 0:
            return str(response)
        if again != (brief := _speakable(short[:_LONGEST_REPEAT])):
            again = brief
        else:  # an escaped character takes up to five bytes, so this never cuts much more than it must
            words = words[: -(excess // 5 + 1)].rsplit(" ", 1)[0]


def thanks(notification: Notification, *, is_newer: bool, others: Sequence[Notification] = ()) -> str:
    """The TwiML after a key press. The press interrupts the message, so this reads it again, or its replacement."""
    notification = notification.as_sent_by(Channel.VOICE)
    with translation.override(notification.language):
        words = _("Thank you. Your acknowledgement is recorded. Here is the message again.")
        if is_newer:
            words = _("Thank you. That message has now been replaced. Here is the new one.")
    response = VoiceResponse()
    response.say(_speakable(_spoken(notification, words)), **_voice(notification))
    response.say(_speakable(_in_full(notification, others)), **_voice(notification))
    return str(response)


def longest(notification: Notification) -> timedelta:
    """How long a call can last once it is picked up, by a slow voice's pace."""
    notification = notification.as_sent_by(Channel.VOICE)
    characters = min(len(notification.short) + len(notification.full), _LONGEST_SAY)
    return min(timedelta(seconds=20 + 2 * characters / _CHARACTERS_A_SECOND), LONGEST_CALL)


def _in_full(notification: Notification, others: Sequence[Notification], lead: str = "") -> str:
    """The script, and then any different one for a partner who shares the number."""
    full = _spoken(notification, notification.full)
    parts, heard = [full] if full.startswith(lead) else [lead, full], {notification.full}
    for other in (each.as_sent_by(Channel.VOICE) for each in others):
        if other.full not in heard:
            heard.add(other.full)
            with translation.override(notification.language):
                also = _("And for %(organisation)s:") % {"organisation": other.organisation}
            parts.append(_spoken(notification, f"{also} {other.full}"))
    return " ".join(parts)


def _spoken(notification: Notification, text: str) -> str:
    """The text with any drill prefix, and with units spelt out: a voice may read the m of "3 m" as a letter."""
    with translation.override(notification.language):
        text = _UNIT.sub(_in_words, text)
    return marked(text, notification.release.mode, notification.language)


def _in_words(found: re.Match[str]) -> str:
    number, count = found[1], 1 if found[1] == "1" else 2
    units = {
        "m": ngettext("%(number)s metre", "%(number)s metres", count),
        "km": ngettext("%(number)s kilometre", "%(number)s kilometres", count),
        "ft": ngettext("%(number)s foot", "%(number)s feet", count),
    }
    return units[found[2]] % {"number": number}


def _speakable(text: str, ending: str = "") -> str:
    """As much of the text as one <Say> can hold, with room left for `ending`."""
    words = _NOT_IN_XML.sub(" ", text[:_LONGEST_SAY]).split()
    size, encoded = len(ending.encode()), len(quote(ending))
    for count, word in enumerate(words):
        size, encoded = size + len(word.encode()) + 1, encoded + len(quote(f"{word} "))
        if size > _LONGEST_SAY or encoded > _LONGEST_SAY_ENCODED:
            return " ".join(words[:count])
    return " ".join(words)


def _voice(notification: Notification) -> dict[str, str]:
    voice, language = voice_of(notification.language) or voice_of(fallback_of(notification.language)) or ENGLISH
    return {"voice": voice, "language": language}
