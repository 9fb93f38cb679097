from celery import shared_task

from dispatch.sending import outbox, waking


@shared_task(name=waking.TASK)
def send() -> None:
    sweep()


def sweep() -> None:
    """Send directly, with or without a broker."""
    if outbox.send_for_a_while():
        waking.wake()
