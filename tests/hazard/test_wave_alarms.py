"""A wave against the verdict, sightings from the shore, and the all clear's page."""

# ruff: noqa: F811
import pytest
from django.utils import timezone

from core import notices
from dispatch.models import Notification
from hazard.gauges import updating
from hazard.models import Sighting
from logbook.models import Entry
from sop import panels
from sop.deciding.decisions import NeedsReason
from sop.models import Event
from sop.tracking import events
from sop.tracking.alarms import chase
from tests.hazard.gauge_site import rough_times, shown, site, work  # noqa: F401
from tests.hazard.seas import sea
from tests.sop.helpers import arrive, clock, confirm, duty_alarms, releases  # noqa: F401

pytestmark = pytest.mark.usefixtures("clock", "officer", "director", "partners", "rough_times")
SEEN = {"place": "Oistins <b>", "seen": "withdrawal"}


@pytest.fixture
def settled(site, officer):
    """An event on which the officer has said "no threat"."""
    site.switch_on("ioc")
    event = arrive("no_threat")
    confirm(event, "no_threat", officer)
    return event


def alarms(event):
    return Entry.objects.filter(topic=event.topic, action="event.alarmed", detail__cause="wave_seen").count()


def later(clock, minutes):
    clock.shift(minutes * 60)
    work()


@pytest.mark.parametrize("closed", [False, True])
def test_a_wave_on_our_coast_alarms_once_and_changes_nothing_else(site, settled, clock, officer, signed_in, closed):
    site.seas["ptsc"] = sea().wave(20, 0.6)
    if closed:
        events.close(settled, by=officer)
    later(clock, 10)
    assert alarms(settled) == 0
    later(clock, 15)
    settled.refresh_from_db()
    assert (settled.is_open, settled.alarm_urgent, settled.needs_decision) == (True, True, True)
    assert duty_alarms(settled)[-1].urgent
    assert "A WAVE HAS BEEN SEEN" in Notification.objects.filter(release=duty_alarms(settled)[-1])[0].short
    assert "<strong>A wave has been seen on our coast" in signed_in(officer).get("/gauges/").text
    events.take(settled, officer)
    page = signed_in(officer).get(settled.get_absolute_url()).text
    assert "where no threat was expected" in page
    assert "A wave has been seen: change the SOP" in page
    assert "tone-safe" not in page and ">A wave has been seen on our coast</h1>" in page
    assert "where no threat was expected" in signed_in(officer).get(f"/events/{settled.pk}/decide/").text
    later(clock, 15)
    settled.refresh_from_db()
    assert (alarms(settled), settled.alarm_at, settled.threat, len(releases(settled))) == (1, None, "not_threatened", 1)

    events.change_sop(settled, "A", by=officer, reason="Wave seen")
    page = signed_in(officer).get(f"/events/{settled.pk}/decide/").text
    assert "Recommended" not in page and 'value="no_threat" checked' not in page
    for calming in ("no_threat", "inform", "no_change"):
        with pytest.raises(NeedsReason, match="A wave has been seen"):
            confirm(settled, calming, officer)
    decision = confirm(settled, "evacuate_all", officer)
    assert decision.release and not decision.recommended
    assert "Port St Charles, Barbados: A wave from" in signed_in(officer).get(settled.get_absolute_url()).text


def test_a_reminder_does_not_hide_a_wave_that_has_no_decision(settled, officer, signed_in, clock):
    signed_in(officer).post(f"/events/{settled.pk}/sighting/", SEEN)
    Event.objects.update(remind_at=timezone.now())
    chase()
    settled.refresh_from_db()
    assert settled.is_contradicted and alarms(settled) == 2


def test_a_damaging_wave_alarms_again_after_a_small_one_was_silenced(site, settled, clock, officer):
    site.seas["ptsc"] = sea().wave(10, 0.15).wave(50, 1)
    later(clock, 20)
    events.take(settled, officer)
    later(clock, 15)
    assert alarms(settled) == 1
    for _ in range(2):
        later(clock, 20)
        events.take(settled, officer)
    assert alarms(settled) == 2


def test_doubtful_readings_and_other_coasts_do_not_alarm(site, settled, clock):
    calm = sea()
    site.seas["ptsc"] = calm.plus(3 * (calm.times == 15) + (calm.times > 25))
    site.seas["brid"] = calm.wave(-50, 0.8)
    site.seas["pric"] = calm.wave(15, 1)
    later(clock, 40)
    states = [shown(settled, name).state for name in ("Port St Charles", "Bridgetown", "Prickly Bay")]
    assert (states, alarms(settled)) == (["doubtful", "doubtful", "wave"], 0)


def test_a_wave_that_an_alert_is_out_for_alarms_nobody(site, settled, clock, officer):
    threat = arrive("threat")
    confirm(threat, "evacuate_all", officer)
    site.seas["ptsc"] = sea().wave(20, 2)
    later(clock, 30)
    assert (shown(settled, "Port St Charles").state, alarms(settled), alarms(threat)) == ("wave", 0, 0)


def test_a_wave_with_no_event_is_a_notice_on_every_page(site, clock):
    site.switch_on("ioc")
    site.seas["ptsc"] = sea().wave(10, 0.8)
    later(clock, 20)
    assert any("One of our gauges shows a wave" in notice.text for notice in notices.current())


def test_a_sighting_is_logged_alarms_and_can_be_withdrawn(settled, officer, observer, signed_in):
    client, address = signed_in(officer), f"/events/{settled.pk}/sighting/"
    assert signed_in(observer).post(address, SEEN).status_code == 403
    for harmless in ({"seen": "nothing"}, {"abroad": "on"}):
        client.post(address, SEEN | harmless)
    assert alarms(settled) == 0
    page = client.post(address, SEEN | {"time": "0302"}, follow=True).text
    assert (alarms(settled), "Oistins &lt;b&gt;" in page, "Oistins <b>" in page) == (1, True, False)
    sighting = Sighting.objects.latest("pk")
    assert f"{sighting.seen_at:%H:%M}" == "07:02"
    for _ in range(2):
        signed_in(officer).post(f"/gauges/sightings/{sighting.pk}/withdraw/")
    logged = Entry.objects.filter(topic=settled.topic, action__startswith="sighting")
    assert sorted(entry.action for entry in logged) == ["sighting.entered"] * 3 + ["sighting.withdrawn"]
    updating.keep_current()
    assert alarms(settled) == 1
    client.post(address, SEEN | {"place": "Holetown"})
    assert alarms(settled) == 2


@pytest.mark.parametrize("time", ["03:30", "02:00", "25:00"])
def test_a_sighting_before_the_event_or_in_the_future_is_refused(settled, officer, signed_in, time):
    answer = signed_in(officer).post(f"/events/{settled.pk}/sighting/", SEEN | {"time": time})
    assert list(answer.context["form"].errors) == ["time"]
    assert not Sighting.objects.exists()


def test_a_sighting_from_the_gauges_page_finds_the_real_event_even_if_closed(settled, officer, signed_in):
    events.close(settled, by=officer)
    arrive("exercise")
    signed_in(officer).post("/gauges/sighting/", SEEN)
    assert (Sighting.objects.get().event, alarms(settled)) == (settled, 1)


def test_a_sighting_with_no_event_counts_against_the_bulletin_that_follows(officer, signed_in):
    assert "ring PTWC" in signed_in(officer).post("/gauges/sighting/", SEEN, follow=True).text
    event = arrive("no_threat")
    updating.keep_current()
    assert alarms(event) == 1


def test_the_all_clear_shows_the_traces_and_a_recent_wave_beside_its_conditions(site, clock, director, signed_in):
    site.switch_on("ioc")
    site.seas["ptsc"] = sea().wave(20, 1)
    event = arrive("threat")
    confirm(event, "evacuate_all", director)
    later(clock, 150)
    page = signed_in(director).get(f"/events/{event.pk}/all-clear/").text
    assert "Two hours have passed since our arrival time" in page
    assert "Port St Charles, Barbados had a wave less than two hours ago" in page
    assert page.count('class="level"') == 8
    clock.shift(3600)
    assert "No gauge on our coast has fresh" in signed_in(director).get(f"/events/{event.pk}/all-clear/").text


def test_the_all_clear_works_with_the_gauges_broken(director, signed_in, monkeypatch):
    monkeypatch.setitem(panels._panels, "beside_grounds", [lambda event, user: 1 / 0])
    event = arrive("threat")
    confirm(event, "evacuate_all", director)
    page = signed_in(director).get(f"/events/{event.pk}/all-clear/").text
    assert "could not be shown" in page
    assert "Send the all clear" in page
