"""Work that is not getting done, though a worker is running."""

from core import workers
from dispatch.console import stalls


def found() -> list[str]:
    """The channels on which nothing urgent is leaving, and the periodic jobs that have stopped succeeding."""
    return [*stalls.channels(), *workers.stopped_jobs()]
