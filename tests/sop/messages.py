"""The messages of one made-up earthquake, with whatever a test needs changed."""

import re
from dataclasses import replace
from datetime import timedelta

from django.utils import timezone

from bulletins.model import Earthquake, Kind, Level
from bulletins.writer import Message, Outlook, arrival_at, write
from tests.sop.helpers import NOW, post

ORIGIN = NOW - timedelta(minutes=12)
QUAKE = Earthquake(ORIGIN, 8.4, 15.0, -60.5, 20, "LEEWARD ISLANDS")
GIBRALTAR = Earthquake(ORIGIN, 8.7, 36.2, -9.3, 20, "WEST OF GIBRALTAR")


def at(minutes):
    return ORIGIN + timedelta(minutes=minutes)


def moved(**changes):
    return replace(QUAKE, **changes)


def threat(number=1, level=">3m", *, arrival=31, issued=None, quake=QUAKE, to="BB", **fields):
    """A threat message that names `to` at `level`, with its first wave `arrival` minutes after the origin."""
    coasts, arrivals = {Level(level): [to]}, [arrival_at(to, at(arrival))]
    return write(
        Message(Kind.THREAT, issued or timezone.now(), number, quake, coasts=coasts, arrivals=arrivals, **fields)
    )


def silent(number, **fields):
    """A threat message that leaves Barbados out, and says nothing of other areas."""
    return threat(number, "possible", to="BM", arrival=155, **fields)


def safe(number, **fields):
    """A forecast that leaves Barbados out, and says that all other areas have no threat."""
    return threat(number, "1-3m", to="BM", arrival=155, **fields)


def statement(outlook=Outlook.INVESTIGATING, *, quake=QUAKE, issued=None):
    return write(Message(Kind.INFORMATION, issued or timezone.now(), 1, quake, outlook=outlook))


def final(number=9, *, quake=QUAKE, **fields):
    return write(Message(Kind.FINAL, timezone.now(), number, quake, **fields))


def corrected(message, letter="A"):
    heading, rest = message.split("\n", 1)
    return f"{heading} CC{letter}\n{rest}"


def send(message, **options):
    """Receive a message, and give its event as it now stands."""
    event = post(message, **options).bulletin.event
    event.refresh_from_db()
    return event


def bare_cancellation():
    return re.sub(r"(?s)PRELIMINARY EARTHQUAKE.*?(?=EVALUATION)", "", final())


def for_hawaii():
    message = threat(to="CR").replace("WECA41", "WEHW40").replace("TSUCAX", "TSUHWX")
    return message.replace("THE CARIBBEAN AND ADJACENT REGIONS", "HAWAII")
