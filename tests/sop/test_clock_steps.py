"""The server's clock steps by an hour in the middle of an event."""

from datetime import timedelta

import pytest
from django.utils import timezone

from contacts.models import Country
from core.models import WorkerRun
from sop import panels, signals
from sop.deciding.recommendation import recommend
from sop.models import Event
from sop.receiving import intake
from sop.tracking import regrouping
from tests.sop.helpers import NOW, confirm, post, releases
from tests.sop.messages import GIBRALTAR, final, send, threat

pytestmark = pytest.mark.usefixtures("officer", "partners", "_stopped")
HOUR = timedelta(hours=1)


@pytest.fixture
def _stopped(time_machine):
    time_machine.move_to(NOW, tick=False)


def purposes(event):
    return [release.purpose for release in releases(event)]


def test_a_threat_classified_after_a_step_back_follows_the_final_message(time_machine, officer):
    event = send(final())
    time_machine.shift(-HOUR)
    later = regrouping.classify(post("TSUNAM1 THR3AT").bulletin, "threatened", by=officer)
    assert Event.objects.get(pk=regrouping.merge(event, later, by=officer).pk).threat == "threatened"


def test_the_standing_order_does_not_wait_for_the_workers_start_to_come_again(time_machine):
    def behind(**_):
        return True

    Country.objects.update(standing_order="all", hold_off=30)
    WorkerRun.objects.create(name="worker", started_at=NOW + HOUR, seen_at=NOW + HOUR)
    signals.catching_up.connect(behind)
    try:
        event = send(threat())
        time_machine.shift(30)
        intake.read_waiting()
    finally:
        signals.catching_up.disconnect(behind)
    assert purposes(event) == ["heads_up", "evacuate_all"]


def test_a_step_forward_does_not_cut_the_hold_off_short(time_machine):
    Country.objects.update(standing_order="all", hold_off=30)
    event = send(threat())
    time_machine.shift(HOUR)
    intake.read_waiting()
    assert (purposes(event), Event.objects.get().release_at) == (["heads_up"], timezone.now() + timedelta(seconds=30))


def test_the_call_to_ptwc_gets_no_extra_hour(at_once, time_machine, officer, country):
    event = send(threat(quake=GIBRALTAR, arrival=440))
    confirm(event, "stand_by", officer)
    assert recommend(event, country) == "no_change"
    time_machine.shift(-HOUR + timedelta(minutes=21))
    assert recommend(event, country) == "evacuate_all"


def test_the_panels_go_on_refreshing(time_machine, monkeypatch, signed_in, officer):
    send(threat())
    monkeypatch.setitem(panels._panels, "top", [lambda event, user: f"Drawn at {timezone.now():%H:%M}"])
    browse = signed_in(officer)
    assert "Drawn at 07:04" in browse.get("/live/?showing=top").text
    time_machine.shift(-HOUR)
    assert "Drawn at 06:04" in browse.get("/live/?showing=top").text
