"""Text replies: whose they are, which message they answer, and whether they say yes."""

import re
import unicodedata

from django.db.models import Q, QuerySet
from django.utils import timezone

from dispatch.chasing.acknowledgements import LONGEST_NOTE, acknowledge_all, add_note
from dispatch.models import Channel, Delivery, Notification, Status, Via
from dispatch.models.outbox import LINK_LIFE

_SHORTEST_NUMBER = 7
_THUMB = "[👍👌✅][\U0001f3fb-\U0001f3ff\ufe0f]*"
_PLAIN_YES = rf"(?:ok|okay|ack|acknowledged?|yes|sí|recibido|enterado|oui|(?:bien )?re[cç]u)\b|{_THUMB}"
# These also begin other sentences: "Si es urgente", "1 minute", "Roger is out".
_YES_IF_ALONE = r"(?:1|si|roger|copy|received)\b"
_COURTESY = r"(?:that|thanks|thank you|gracias|señor|señora|merci)\b"
_YES = rf"(?:{_PLAIN_YES}|{_YES_IF_ALONE})(?:\s*(?:{_PLAIN_YES}|{_YES_IF_ALONE}|{_COURTESY}))*"
# A phone that reacts to a text with a thumb sends these words, and the text in quotation marks.
_REACTION = rf"(?:liked|le gust[oó]|le ha gustado|a aimé|{_THUMB} ?(?:to|a|à)) ?[\"“«].*"
_ONLY_YES = re.compile(rf"{_YES}[\s.,:;!-]*|{_REACTION}", re.IGNORECASE)
_YES_AND_MORE = re.compile(rf"{_YES}\s?[.,:;!-]+(?!\d)|(?:{_PLAIN_YES})(?![^.,:;!]*\?)", re.IGNORECASE)


def take_reply(sender: str, text: str) -> Notification | None:
    """Handle an SMS reply. Only a clear yes acknowledges, since phones send automatic replies like "I'm driving"."""
    # A text with a link of its own, such as a check of details, is never acknowledged, but its answer must be read.
    answered = replied_to(sender, Q(notification__link="")) or replied_to(sender, ~Q(notification__link=""))
    if answered is None:
        return None
    take_words(answered, text, Via.REPLY)
    return answered.notification


def take_words(answered: Delivery, text: str, via: str) -> None:
    visible = "".join(part for part in unicodedata.normalize("NFC", text) if unicodedata.category(part) != "Cf")
    words = " ".join(visible.split())[:LONGEST_NOTE]
    only_yes = _ONLY_YES.fullmatch(words)
    if not answered.notification.link and (only_yes or _YES_AND_MORE.match(words)):
        by_this_text = Delivery.objects.filter(pk=answered.pk)
        acknowledge_all(answered.notification, by_this_text, via, note="" if only_yes else text)
    elif not only_yes:
        add_note(answered.notification, text)


def replied_to(sender: str, among: Q, channel: str = Channel.SMS) -> Delivery | None:
    """A reply names no message. If the newest text may not have arrived, prefer an older unacknowledged one."""
    texts = Delivery.objects.filter(
        among,
        channel=channel,
        status__in=[Status.SENT, Status.DELIVERED],
        sent_at__gt=timezone.now() - LINK_LIFE,
    )
    theirs = texts.filter(to__in=_numbers(sender, texts)).select_related("notification__release")
    recent = list(theirs.order_by("-notification__release", "pk")[:50])
    if not recent:
        return None
    release = recent[0].notification.release
    newest = [text for text in recent if text.notification.release_id == release.pk]
    if not any(text.delivered_at for text in newest):
        for text in recent[len(newest) :]:
            if text.notification.release.topic == release.topic and not text.notification.acknowledged_at:
                return text
    return next((text for text in newest if not text.notification.acknowledged_at), newest[0])


def spellings(number: str) -> list[str]:
    """A whole number in E.164, in each way that the directory may have it."""
    digits = re.sub(r"[^0-9]", "", number)
    mexican = re.fullmatch(r"521?([0-9]{10})", digits)
    return [f"+52{mexican[1]}", f"+521{mexican[1]}"] if mexican else [f"+{digits}"]


def _numbers(sender: str, texts: QuerySet[Delivery]) -> list[str]:
    """The sender in E.164. A gateway may give only the end of a number, which counts if one texted number has it."""
    digits = re.sub(r"^011|^0+", "", re.sub(r"[^0-9]", "", sender))
    if len(mexican := spellings(digits)) > 1:
        return mexican
    if len(digits) < _SHORTEST_NUMBER:
        return []
    if texts.filter(to=f"+{digits}").exists():
        return [f"+{digits}"]
    if sender.startswith("+") and len(digits) > 10:
        return []
    ending_so = list(texts.filter(to__endswith=digits).order_by().values_list("to", flat=True).distinct()[:2])
    return ending_so if len(ending_so) == 1 else []
