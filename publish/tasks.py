"""Like the outbox's tasks, this names no rows. It takes the batches that are due when it runs."""

from celery import shared_task

from publish.push import sending


@shared_task(name=sending.TASK)
def send_pushes() -> None:
    sending.send_due()
