from collections.abc import Iterable

MOST_NAMED = 5


def named(things: Iterable[object]) -> str:
    """The first few, and how many more there are."""
    names = [str(thing) for thing in things]
    return ", ".join(names[:MOST_NAMED]) + (f" (+{len(names) - MOST_NAMED})" if len(names) > MOST_NAMED else "")
