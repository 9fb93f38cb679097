"""The job that acts on the list. It reads only rows, so it also sees to whatever a crash left undone."""

from core.containment import in_turn
from hazard.quakes import following, waking


def sweep() -> None:
    # A felt report takes its earthquake first, so that the officer who made it is not woken for the same one.
    in_turn(following.follow_all, waking.wake_for_threats)
