from types import SimpleNamespace

import pytest

from core import head_start


@pytest.fixture
def waited(monkeypatch):
    """waited(meanwhile) is how long a poll waits, on a clock that moves only as it sleeps."""
    clock = SimpleNamespace(now=100.0, meanwhile=None)

    def sleep(seconds):
        clock.now += max(seconds, 0.001)
        clock.meanwhile()

    def poll(meanwhile=lambda: None):
        began, clock.meanwhile = clock.now, meanwhile
        head_start.wait()
        return round(clock.now - began, 2)

    monkeypatch.setattr(head_start, "time", SimpleNamespace(monotonic=lambda: clock.now, sleep=sleep))
    monkeypatch.setattr(head_start, "_until", 0)
    return poll


def test_a_poll_waits_for_the_longest_head_start_and_then_no_more(waited):
    head_start.give(0.3)
    head_start.give(0.01)
    assert [waited(), waited()] == [0.3, 0]


def test_a_flood_of_bulletins_cannot_keep_a_poll_waiting(waited):
    head_start.give(60)
    assert waited(lambda: head_start.give(60)) == head_start.LONGEST
