"""A notification as the service worker receives it, and the refusals that a subscriber may read."""

import json
from collections.abc import Callable
from functools import partial

from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from dispatch.wording.marking import marked
from publish.models import PublicStatement
from publish.statements.notices import Notice, trial
from sop.rules.position import PublicLevel

# Each is both the push service's Topic and the notification's tag.
REAL, DRILL, TEST = "tsunami", "tsunami-drills", "tsunami-test"
MOST_BYTES = 2500  # which is under 2,700 once encrypted
_LONGEST_TITLE, _LONGEST_BODY = 200, 1800  # characters

OFF = gettext_lazy("Notifications are not offered at present.")
BUSY = gettext_lazy("Too many people are asking at once. Try again in a minute.")
FULL = gettext_lazy("The list of subscribers is full.")
NO_TEST = gettext_lazy("No test is sent during a tsunami threat.")
TOO_MANY_TESTS = gettext_lazy("Wait a minute before the next test.")
NOT_SENT = gettext_lazy("That did not work. Try again.")


def topic_of(statement: PublicStatement) -> str:
    return DRILL if statement.is_rehearsal else REAL


def payload(statement: PublicStatement, told: Notice) -> bytes:
    mark = partial(marked, mode=statement.mode, language=told.language)
    return _fitted(told, topic_of(statement), statement.pk, mark)


def trial_payload(language: str) -> bytes:
    return _fitted(trial(language), TEST, 0, str)


def _fitted(told: Notice, tag: str, number: int, mark: Callable[[str], str]) -> bytes:
    with translation.override(told.language):
        issued = " ".join([_("Issued:"), f"{told.at:%H:%M}"])  # a phone may get it hours later
    fields = {
        "title": told.headline[:_LONGEST_TITLE],
        "lang": told.language,
        "url": reverse("publish:status_in", args=[told.language]),
        "tag": tag,
        "number": number,
        "at": int(told.at.timestamp() * 1000),
        "stays": told.level >= PublicLevel.WATCH,
    }
    limit = _LONGEST_BODY
    while True:
        body = mark(f"{told.body(limit)}\n{issued}".strip())
        encoded = json.dumps(fields | {"body": body}, ensure_ascii=False).encode(errors="replace")
        if len(encoded) <= MOST_BYTES or limit < 10:
            return encoded
        limit = limit * 4 // 5
