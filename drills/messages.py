"""Notices about a drill itself. They go by text and e-mail and ring nobody, so real alarms and orders go first."""

from collections.abc import Iterable

from django.utils import translation

from contacts.models import Contact, Country, Staff
from dispatch.models import Release
from dispatch.models.outbox import ABOUT_REHEARSAL
from dispatch.releasing.releases import Message, release
from dispatch.wording.marking import word
from dispatch.wording.stand_ins import stand_ins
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

    def say(language: str) -> tuple[str, str]:
        values = {"word": word(drill.mode, language)}
        with translation.override(language):
            return str(text) % values, str(full or text) % values

    messages, country = [], Country.current()
    for who in recipients:
        language = country.language_of(who)
        short, long = say(language)
        others = stand_ins(language, mode or drill.mode, short, say)
        with translation.override(language):
            messages.append(Message(who, short, long, language, headline=str(title), stand_ins=others))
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
