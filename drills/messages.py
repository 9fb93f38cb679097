"""Notices about a drill itself. They go by text and e-mail and ring nobody, so real alarms and orders go first."""

from collections.abc import Iterable

from django.utils import translation

from contacts.models import Contact, Country, Staff
from dispatch.models import Release
from dispatch.models.outbox import ABOUT_REHEARSAL
from dispatch.releasing.releases import Message, release
from dispatch.wording.marking import word
from drills.models import Drill

STARTED = "exercise_started"


def tell(
    drill: Drill,
    recipients: Iterable[Staff | Contact],
    *,
    purpose: str,
    title: object,
    text: object,
    full: object = None,
    mode: str = "",
) -> int:
    """Returns how many are told. The texts are lazy, and `%(word)s` in them is the drill's prefix."""
    messages, usual = [], Country.current().language
    for who in recipients:
        language = who.language or usual
        with translation.override(language):
            short, long = (str(each) % {"word": word(drill.mode, language)} for each in (text, full or text))
            messages.append(Message(who, short, long, language, headline=str(title)))
    if messages:
        release(
            key=f"{drill.topic}:{purpose}:{Release.objects.filter(topic=drill.topic).count()}",
            topic=drill.topic,
            mode=mode or drill.mode,
            purpose=purpose,
            title=str(title),
            messages=messages,
            urgent=False,
            payload={ABOUT_REHEARSAL: True},
        )
    return len(messages)
