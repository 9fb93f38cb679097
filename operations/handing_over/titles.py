"""A release's title in the reader's language. It is stored in the language that it was sent in."""

from functools import cache

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from sop.models import Action
from sop.telling.statements import title


def translated(stored: str) -> str:
    """Matched by its words, since a purpose does not tell a step down from a new order. Any other stays as it is."""
    for language, _name in settings.LANGUAGES:
        if stored in (titles := _titles(language)):
            return _titles(translation.get_language())[titles.index(stored)]
    return stored


@cache
def _titles(language: str) -> list[str]:
    with translation.override(language):
        actions = [title(action) for action in (*Action.values, "heads_up")]
        steps_down = [_("Step down: %(action)s") % {"action": action} for action in actions]
        return [*actions, *steps_down, _("Message from the duty officer")]
