"""What travels upward from an event. Each is sent inside the transaction that caused it."""

from collections.abc import Callable
from functools import wraps

from django.dispatch import Signal

from core.containment import contained

bulletin_filed = Signal()  # bulletin, receipt: for each copy, duplicates too; bulletin.event may be None
threat_standing = Signal()  # event: on every save of a live event that stands
decision_made = Signal()  # decision
event_closed = Signal()  # event, by
# No arguments. A receiver returns True while a route has not been read since the workers came back.
catching_up = Signal()


def listen(signal: Signal, receiver: Callable[..., object]) -> None:
    """Connect a receiver so that its failure is logged, and cannot undo a warning.

    It begins no transaction where there is none, so a receiver that only reads never takes SQLite's write lock.
    """

    @wraps(receiver)
    def guarded(sender: object, signal: Signal, **arguments: object) -> object:
        with contained(receiver.__qualname__):
            return receiver(**arguments)
        return None

    signal.connect(guarded, weak=False, dispatch_uid=f"{receiver.__module__}.{receiver.__qualname__}")
