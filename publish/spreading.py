"""The job that records each statement and starts it on its way. As one job, it holds one database connection."""

from core.containment import in_turn
from publish.posts.worker import Poster
from publish.push.sending import Sweeper
from publish.statements import recording

CHECK_EVERY = 0.5  # seconds


class Spreader:
    def __init__(self) -> None:
        self._poster, self._push = Poster(), Sweeper()

    def sweep(self) -> None:
        """Neither sweep waits for an outside service."""
        in_turn(recording.record_new, self._poster.sweep, self._push.sweep)
