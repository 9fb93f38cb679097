"""How far the message that ended an alert has got."""

from dataclasses import dataclass

from bulletins.model import Mode
from core.names import named
from dispatch.models import Notification
from sop.models import ENDED, ENDINGS, Event


@dataclass(frozen=True)
class Progress:
    silent: str  # the names of those who have not acknowledged it
    reached_nobody: bool


def progress(event: Event) -> Progress | None:
    """None if there is no ending to wait for, or all have acknowledged it."""
    ending = event.decisions.filter(action__in=ENDINGS).last() if event.state in ENDED else None
    if not (ending and ending.release_id) or event.mode != Mode.LIVE:
        return None
    # It may have been sent again since, in words that name another threat.
    rows = Notification.objects.filter(
        release__topic=event.topic, release__purpose=ending.action, release__gte=ending.release_id
    )
    answered = rows.exclude(acknowledged_at=None)
    silent = rows.filter(withdrawn_at=None).exclude(contact__in=answered.values("contact"))
    names = list(silent.values_list("organisation", flat=True))
    went = rows.filter(failed=False).exclude(sent_at=None)
    return Progress(named(names), not (answered.exists() or went.exists())) if names else None
