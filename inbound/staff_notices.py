"""Non-urgent notices to the duty staff: a text and an e-mail, with no call."""

from django.utils import timezone, translation
from django.utils.translation import gettext

from bulletins.model import Mode
from contacts.models import Country
from contacts.roster import duty_staff
from dispatch.releasing.releases import Message, release


def tell_duty_staff(*, key: str, topic: str, purpose: str, title: str, text: str, values: dict[str, str]) -> None:
    """`title` and `text` come untranslated, and go to each person in their own language."""
    messages, usual = [], Country.current().desk_language
    for person in duty_staff(timezone.now()):
        language = person.language or usual
        with translation.override(language):
            words = gettext(text) % values
            messages.append(Message(person, words, words, language, headline=gettext(title)))
    if messages:
        release(
            key=key, topic=topic, mode=Mode.LIVE, purpose=purpose, title=gettext(title), messages=messages, urgent=False
        )
