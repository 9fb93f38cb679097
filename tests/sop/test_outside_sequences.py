"""The centre's own sequences of messages, in order, shuffled, doubled and cut. They are not part of the project."""

import random
from datetime import timedelta

import pytest
from django.db import transaction

from bulletins.reader import read
from contacts.models import Country
from dispatch.models import Release
from sop.models import Event
from sop.receiving.intake import receive
from tests.bulletins.test_outside_samples import FOLDER
from tests.sop.helpers import wait

pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the shared sample bulletins are absent")
HEADS_UP, EVACUATE, CLEAR, RAISED = "heads_up", "evacuate_all", "clear_beaches", "heads_up_under_alert"


def play(clock, copies):
    """The open events' verdicts and what partners were sent, with nobody at the desk."""
    with transaction.atomic():
        now = min(issued for issued, _data in copies)
        for issued, data in copies:
            now = max(now, issued) + timedelta(seconds=10)
            clock.move_to(now)
            receive(data, route="api", trusted=True)
            wait(clock, 5)
        verdicts = list(Event.objects.open().values_list("mode", "sop", "threat", "level", "first_arrival"))
        sent = list(Release.objects.filter(to_staff=False).values_list("purpose", flat=True))
        assert not Event.objects.standing().filter(alarm_at=None).exists()
        transaction.set_rollback(True)
    return verdicts, sent


@pytest.mark.parametrize(
    ("files", "code", "verdict", "sent"),
    [
        (
            "handbooks/2015-leeward-[12]*",
            "BB",
            ("live", "A", "threatened", ">3m"),
            [HEADS_UP, EVACUATE, RAISED, EVACUATE],
        ),
        ("handbooks/2015-leeward-*", "VG", ("live", "D", "passed", ""), [HEADS_UP, EVACUATE, RAISED, EVACUATE]),
        ("handbooks/2015-gibraltar-[12]*", "BB", ("live", "B", "threatened", "0.3-1m"), [HEADS_UP]),
        (
            "handbooks/cw15-ntwc-[1-6]*",
            "PR",
            ("live", "A", "threatened", "advisory"),
            [HEADS_UP, CLEAR, RAISED, EVACUATE],
        ),
        ("handbooks/cw19-volcano-[1-4]*", "GD", ("exercise", "A", "threatened", "possible"), []),
        ("handbooks/cw19-panama-*", "PA", ("exercise", "D", "passed", ""), []),
        ("composed/cayman-[12]*", "CR", ("live", "A", "threatened", "possible"), [HEADS_UP, EVACUATE]),
        ("composed/cayman-[12]*", "DO", ("live", "A", "undetermined", ""), []),
        ("issued/WEPA4?-20261009-*", "PA", ("live", "", "passed", ""), []),
    ],
)
def test_a_sequence_gives_one_event_however_it_comes(desk, clock, files, code, verdict, sent):
    Country.objects.update(code=code, standing_order="all", hold_off=5)
    copies = sorted((read(path.read_bytes())[0].issued, path.read_bytes()) for path in FOLDER.glob(files))
    in_order = play(clock, copies)
    assert ([event[:4] for event in in_order[0]], in_order[1]) == ([verdict], sent)
    assert play(clock, [copy for copy in copies for _twice in range(2)]) == in_order
    cut_first = [
        (issued, part)
        for issued, data in copies
        for part in (data[: len(data) // 3], data)
        if part[:1] != b"{" or part is data
    ]
    assert play(clock, cut_first)[0] == in_order[0]
    for shuffled in (copies[::-1], random.Random(1).sample(copies, len(copies))):
        assert play(clock, shuffled)[0] == in_order[0]
