"""Stand-ins for 1.0.0's way of sending: one task, with no arguments, for every channel."""

from celery import shared_task
from django.utils import timezone

from dispatch.models import Delivery, Status
from dispatch.sending import batches, claims, outbox
from dispatch.sending.waking import wake

TASK = "dispatch.send"


class Outbox:
    closed = False

    def start_threads(self) -> None:
        batches.start_threads()

    def run(self, seconds: float, *, wait_for_turn: bool = False, near: float = 0) -> bool:
        if self.closed:
            return False
        outbox.send_due(seconds)
        return any(due_at <= timezone.now() for due_at in claims.next_due().values())


def send_for_a_while() -> bool:
    return not batches.stopping.is_set() and Outbox().run(20)


def sweep() -> None:
    if send_for_a_while():
        wake()


@shared_task(name=TASK)
def send() -> None:
    sweep()


def waiting(channel: str) -> int:
    return Delivery.objects.filter(channel=channel, due_at__isnull=False, status=Status.QUEUED).count()
