"""The batch tasks. Each names no rows, but takes the most important that are due when it runs."""

from celery import shared_task

from dispatch.models import Channel
from dispatch.sending import outbox
from dispatch.sending.waking import BATCH_SIZE, TASKS, wake


@shared_task(name=TASKS[Channel.SMS])
def send_texts(size: int = BATCH_SIZE) -> None:
    _send(Channel.SMS, size)


@shared_task(name=TASKS[Channel.VOICE])
def make_calls(size: int = BATCH_SIZE) -> None:
    _send(Channel.VOICE, size)


@shared_task(name=TASKS[Channel.EMAIL])
def send_emails(size: int = BATCH_SIZE) -> None:
    _send(Channel.EMAIL, size)


@shared_task(name=TASKS[Channel.WEBHOOK])
def post_webhooks(size: int = BATCH_SIZE) -> None:
    _send(Channel.WEBHOOK, size)


def _send(channel: str, size: int) -> None:
    if outbox.send_batch(channel, size):
        wake({channel: 1})
