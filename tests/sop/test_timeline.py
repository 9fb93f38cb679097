"""An event's timeline, and the officer's notes."""

from datetime import timedelta

import pytest

from dispatch.chasing.reporting import report
from hazard.gauges import sightings
from hazard.models import Sighting
from logbook.log import record
from logbook.models import Entry
from sop.console import timeline
from sop.tracking import notes
from tests.sop.helpers import confirm, words
from tests.sop.messages import send, threat

pytestmark = pytest.mark.usefixtures("desk")


def noted(event):
    return list(Entry.objects.filter(topic=event.topic, action=notes.ACTION).values_list("summary", flat=True))


def test_it_tells_the_whole_event_newest_first(country, officer, director, clock):
    event = send(threat())
    clock.shift(1)
    release = confirm(event, "evacuate_all", officer, message="Use Highway 2").release
    clock.shift(1)
    report(words(release, "Harbour siren"), "siren_failed")
    clock.shift(1)
    sightings.enter(Sighting(event=event, place="Oistins", seen_at=event.opened_at, seen="wave", by=officer))
    clock.shift(1)
    send(threat(2, "0.3-1m"))
    clock.shift(1)
    confirm(event, "clear_beaches", director)
    clock.shift(1)
    notes.add(event, "Minister briefed", officer)
    record("event.taken", "Hidden", topic=event.topic, director_only=True)

    told = [each for each in timeline.of(event, country) if each.kind != "desk" or each.text == "Hidden"]
    assert [each.kind for each in told] == ["note", "statement", "bulletin", "sea", "partner", "statement", "bulletin"]
    assert "Tsunami warning → Tsunami advisory (all coasts and outlying islands)" in told[1].text
    assert "waves over 3 m → waves of 0.3 to 1 m" in told[2].text
    assert (told[4].text, told[4].is_trouble) == ("Harbour siren: Siren failed", True)
    assert "“Use Highway 2”" in told[5].text
    assert timeline.of(event, country, 3) == timeline.of(event, country)[:3]


def test_a_note_reaches_every_console_as_text(signed_in, officer, observer):
    event, watching = send(threat()), signed_in(observer)
    watching.get("/live/?showing=top")
    signed_in(officer).post(f"/events/{event.pk}/note/", {"text": "<b>Bridge</b>\n is down"})
    for address in ("/", "/wall/", f"/events/{event.pk}/timeline/"):
        assert "&lt;b&gt;Bridge&lt;/b&gt; is down" in watching.get(address).text
    assert watching.post(f"/events/{event.pk}/note/", {"text": "Mine"}).status_code == 403


def test_a_note_that_is_sent_again_is_kept_once(officer, director, clock):
    event = send(threat())
    for person in (officer, officer, director):
        notes.add(event, "Rang PTWC", person)
    clock.shift(timedelta(minutes=2))
    notes.add(event, "Rang PTWC", director)
    assert noted(event) == ["Rang PTWC"] * 3


def test_a_note_does_not_outdate_a_confirmation(officer):
    event = send(threat())
    revision = event.revision
    notes.add(event, "Rang PTWC", officer)
    assert event.revision == revision and event.alarm_at


@pytest.mark.parametrize(
    ("text", "cause"), [("  ", "Type the note first"), ("x" * 501, "this has 501")], ids=["empty", "long"]
)
def test_a_bad_note_is_refused_with_its_cause_and_its_text(signed_in, officer, text, cause):
    event = send(threat())
    page = signed_in(officer).post(f"/events/{event.pk}/note/", {"text": text}).text
    assert cause in page and f'value="{text}"' in page and noted(event) == []
