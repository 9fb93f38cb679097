from datetime import UTC, datetime, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from bulletins.assessment import assess
from bulletins.reader import read, read_text
from bulletins.samples import sample
from drills import planning, running, uploads
from drills.models import OUTSIDE
from sop.models import Bulletin, Event
from tests.drills.helpers import begin, fresh, numbers, plan, wait
from tests.drills.test_scenarios import HANDBOOKS

pytestmark = pytest.mark.usefixtures("clock")
ORIGIN = datetime(2019, 3, 14, 14, tzinfo=UTC)
PACIFIC = b"WEHW42 PHEB 141405\nTIBHWX\n\nTSUNAMI INFORMATION STATEMENT NUMBER 1\nTHERE IS NO TSUNAMI THREAT.\n"


def message(name, minutes, origin=ORIGIN):
    return sample(name, origin + timedelta(minutes=minutes), origin).encode()


def send(client, drill, **files):
    chosen = [SimpleUploadedFile(f"{name}.txt", data) for name, data in files.items()]
    return client.post(f"{drill.get_absolute_url()}upload/", {"messages": chosen})


def test_messages_that_say_they_are_real_are_played_as_an_exercise_on_the_day(director, clock, signed_in):
    drill = plan(director, minutes=1, scenario="panama")
    both = message("threat", 12) + message("first", 5)
    send(signed_in(director), drill, last=message("final", 30), both=both, dummy=message("dummy", 0), again=both)
    assert [cue.minutes for cue in drill.cues.all()] == [5, 12, 30]
    wait(clock, 8)
    drill = fresh(drill)
    assert (numbers(drill), drill.event.first_arrival) == ([1, 2], drill.origin + timedelta(minutes=31))
    assert (Event.objects.get().mode, drill.event.old, drill.state) == ("exercise", False, "running")
    assert {read_text(bulletin.text).mode for bulletin in Bulletin.objects.all()} == {"exercise"}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (message("unreadable", 0), "no tsunami bulletin"),
        (b"%PDF-1.7\n\x00\xff\xfe", "no tsunami bulletin"),
        (PACIFIC, "other coasts"),
        (message("distant", 12), "another earthquake"),
        (b"A cover note.\n" * 5000 + message("final", 200), "too long"),
    ],
    ids=["empty", "error page", "PDF", "Pacific", "another earthquake", "too long"],
)
def test_one_bad_file_is_named_with_its_cause_and_changes_nothing(director, signed_in, data, cause):
    drill = plan(director, scenario="panama")
    before = list(drill.cues.values())
    response = send(signed_in(director), drill, one=message("first", 5), two=message("threat", 12), bad=data)
    (error,) = response.context["form"].non_field_errors()
    assert error.startswith("bad.txt")
    assert cause in error
    assert (list(drill.cues.values()), fresh(drill).scenario) == (before, "panama")


def test_no_file_a_dummy_alone_and_a_late_upload_are_refused(director, signed_in):
    client, drill = signed_in(director), plan(director, scenario=OUTSIDE)
    assert "There is a problem" in send(client, drill).text
    assert "dummy.txt is a dummy" in send(client, drill, dummy=message("dummy", 0)).text
    assert "has not started" in send(client, begin(director, scenario="leeward"), one=message("first", 5)).text


def test_a_misdated_message_keeps_its_place_and_a_copy_keeps_the_uploads(director):
    drill = plan(director, scenario=OUTSIDE)
    uploads.upload(drill, [("3", message("final", -20 * 24 * 60)), ("2", message("threat", 12))], by=director)
    copy = planning.plan_again(drill, by=director)
    assert [(cue.title, cue.minutes) for cue in copy.cues.all()] == [("Threat message 2", 12), ("Final message 3", 72)]


@pytest.mark.parametrize("prefix", ["cw19-panama", "cw19-volcano", "cw15-ptwc", "2015-leeward", "2015-gibraltar"])
def test_the_handbooks_own_messages_play_through(director, country, prefix):
    if not HANDBOOKS.exists():
        pytest.skip("the shared handbook messages are absent")
    files = [(path.name, path.read_bytes()) for path in sorted(HANDBOOKS.glob(f"{prefix}-*"))]
    drill = plan(director, scenario=OUTSIDE)
    uploads.upload(drill, files, by=director)
    running.start(drill, by=director)
    for _file in files:
        running.release_next(drill, by=director)
    expected = [assess(read(data)[0], country.territory).threat for _name, data in files]
    assert [bulletin.threat for bulletin in Event.objects.get().bulletins.all()] == expected
    assert Event.objects.get().threat == "passed"
