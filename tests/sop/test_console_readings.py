from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from dispatch import store
from dispatch.chasing.acknowledgements import acknowledge
from dispatch.console.board import stamp
from dispatch.models import Via
from sop.console import readings
from tests.dispatch.conftest import TOPIC, crowd, warn


@pytest.fixture
def board(country):
    """A board that one poll has just read, and a clock that stands still."""

    def read():
        return readings.shared("board", lambda: stamp(TOPIC))

    class Board:
        release = warn(*crowd(2))

        def after(self, seconds):
            clock.shift(timedelta(seconds=seconds))
            return self

        def has_news(self):
            return read() != first

        def progress(self):
            store.touch([TOPIC])

        def acknowledge(self):
            acknowledge(self.release.notifications.first(), Via.LINK)

    with time_machine.travel(timezone.now(), tick=False) as clock:
        first = read()
        yield Board()


def test_polls_share_a_reading_for_a_quarter_of_a_second(board):
    board.progress()
    assert not board.after(0.2).has_news()
    assert board.after(0.06).has_news()


def test_an_acknowledgement_cuts_that_short(board):
    board.after(0.01).acknowledge()
    assert not board.has_news()
    assert board.after(0.05).has_news()


def test_a_clock_set_back_does_not_freeze_the_board(board):
    board.progress()
    assert board.after(-3600).has_news()
