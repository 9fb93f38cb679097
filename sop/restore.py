"""What a restored database must forget."""

from dispatch import restore as outbox
from sop.models import Event
from sop.receiving import intake


def never_resend() -> None:
    """Drop every deadline that would send something. Open events stay open, for a person to judge.

    A bulletin that was still unread is read first, so that it reaches the console and sends nothing.
    """
    intake.file_waiting()
    Event.objects.update(chase_at=None, remind_at=None, release_at=None, order_due=False)
    Event.objects.update(order_at=None, update_remind_at=None, bulletin_due_at=None)
    outbox.never_resend()
