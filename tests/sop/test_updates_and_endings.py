"""From the alert, through its updates, to the all clear or the retraction."""

import pytest
from django.utils import timezone

from bulletins.model import GaugeReading
from contacts.models import Contact, Country
from dispatch.sending.outbox import send_due
from sop.deciding.all_clear import grounds
from sop.deciding.decisions import NeedsReason
from sop.deciding.recommendation import recommend
from sop.locking import Refused
from sop.tracking import events
from tests.sop.helpers import EVERYONE, confirm, duty_alarms, releases, told, wait, words
from tests.sop.messages import at, final, moved, send, threat

pytestmark = pytest.mark.usefixtures("desk")


@pytest.fixture
def alert(officer):
    event = send(threat(1, "1-3m"))
    confirm(event, "evacuate_all", officer)
    return event


def test_a_rise_goes_in_one_step_to_those_warned_and_to_those_it_adds(country, officer):
    confirm(send(threat(1, "0.3-1m")), "clear_beaches", officer)
    event = send(threat(2))
    assert recommend(event, country) == "evacuate_all"
    update = confirm(event, "evacuate_all", officer)
    assert (update.is_update, told(update.release)) == (True, EVERYONE)
    assert words(update.release, "Police Force").short.startswith("UPDATE: EVACUATE")
    assert words(update.release, "Harbour siren").short.startswith("SOUND")


@pytest.mark.parametrize(("arrival", "action"), [(25, "evacuate_all"), (45, "evacuate_all"), (31, "no_change")])
def test_an_update_is_recommended_when_the_arrival_has_moved(country, alert, arrival, action):
    assert recommend(send(threat(2, "1-3m", arrival=arrival)), country) == action


def test_an_update_withdraws_the_unsent_older_warning(twilio, officer, partners, alert):
    confirm(send(threat(2, arrival=25)), "evacuate_all", officer)
    send_due()
    (sms,) = twilio.texts(partners["police"].mobile)
    assert "03:17" in sms.body


def test_an_update_keeps_the_areas_that_are_already_evacuating(officer, areas):
    event = send(threat())
    confirm(event, "evacuate_areas", officer, area_ids=[areas[0].pk])
    update = confirm(event, "evacuate_areas", officer, area_ids=[areas[1].pk], reason="A wave was seen")
    assert [area["name"] for area in update.areas] == ["Harbour", "North Bay"]
    assert {"Harbour siren", "Bay siren"} < set(told(update.release))


def test_a_final_message_tells_the_director_and_ends_nothing(clock, officer, director, alert):
    event = send(final())
    assert {row.staff for row in duty_alarms(event)[-1].notifications.all()} == {officer, director}
    assert told(confirm(event, "report_final", officer).release) == ["Emergency Management"]
    clock.shift(24 * 3600)
    wait(clock, 10)
    event.refresh_from_db()
    assert event.state == "alerting"
    with pytest.raises(Refused, match="alert is in force"):
        events.close(event, by=director, reason="It is over")


def test_only_the_director_or_a_named_deputy_gives_the_all_clear(officer, alert):
    with pytest.raises(Refused, match="role"):
        confirm(alert, "all_clear", officer, reason="The sea is calm")
    officer.is_deputy = True
    confirm(alert, "all_clear", officer, reason="The sea is calm")
    assert alert.state == "all_clear"


@pytest.mark.parametrize(
    ("has_final", "wave", "minutes", "early"),
    [
        (False, None, 300, True),
        (True, 0.2, 150, True),
        (True, None, 300, True),
        (True, 0.3, 219, True),
        (True, 0.3, 220, False),
        (True, 0.2, 151, False),
    ],
)
def test_an_early_all_clear_asks_for_a_reason(clock, director, alert, has_final, wave, minutes, early):
    clock.move_to(at(110))
    if has_final:
        send(final(gauges=[GaugeReading("ROSEAU DM", at(100), wave, 16, 15.3, -61.4)] if wave else []))
    clock.move_to(at(minutes))
    if early:
        with pytest.raises(NeedsReason):
            confirm(alert, "all_clear", director)
    assert confirm(alert, "all_clear", director, reason="Checked by the coast guard" * early).release


def test_the_grounds_give_each_gauges_latest_reading_nearest_first(clock, alert):
    clock.move_to(at(110))
    far = GaugeReading("ROSEAU DM", at(40), 2.0, 16, 15.3, -61.4)
    send(threat(2, gauges=[far, GaugeReading("PORT ST CHARLES BB", at(50), 3.0, 22, 13.3, -59.6)]))
    event = send(final(gauges=[GaugeReading("PORT ST CHARLES BB", at(100), 0.1, 22, 13.3, -59.6)]))
    found = grounds(event, Country.current())
    assert [gauge.reading.amplitude_m for gauge in found.gauges] == [0.1, 2.0]
    assert found.last_damaging_wave == at(50)


@pytest.mark.parametrize("ending", ["all_clear", "retraction"])
def test_an_ending_goes_to_exactly_those_who_were_warned_and_is_chased(director, partners, alert, ending):
    Contact.objects.filter(pk=partners["fire"].pk).update(retired_at=timezone.now())
    Contact.objects.create(attachment="D", organisation="New station", mobile="+12465550160")
    release = confirm(alert, ending, director, reason="Checked").release
    assert told(release) == EVERYONE
    warning, sent = releases(alert)
    assert sent.ladder == warning.ladder != []
    events.close(alert, by=director)


def test_the_all_clear_has_its_own_scripts_for_the_media_and_for_mariners(director, alert):
    release = confirm(alert, "all_clear", director, reason="Checked").release
    assert len({words(release, name).full for name in ("Police Force", "National radio", "Coast Guard")}) == 3


def test_a_retraction_withdraws_unsent_warnings_first(twilio, officer, alert):
    confirm(alert, "retraction", officer)
    send_due()
    assert len(twilio.texts()) == len(EVERYONE)
    assert all("false alarm" in item.body.lower() for item in twilio.items)


def test_an_all_clear_says_that_another_events_threat_still_stands(director, alert):
    send(threat(quake=moved(origin=at(9))))
    release = confirm(alert, "all_clear", director, reason="The first is over").release
    assert all("STILL STANDS" in row.short for row in release.notifications.all())


def test_a_new_threat_after_the_all_clear_is_a_new_alert_with_a_clean_checklist(clock, officer, director, alert):
    send(final(2))
    confirm(alert, "all_clear", director, reason="Checked")
    clock.shift(600)
    event = send(threat(3))
    assert (event.state, event.sop, event.alarm_urgent) == ("assessing", "A", True)
    assert not event.checklists.last().steps.exclude(outcome="").exists()
    assert not confirm(event, "evacuate_all", officer).is_update


@pytest.mark.parametrize("ending", ["all_clear", "retraction"])
def test_there_is_no_ending_without_an_alert(director, ending):
    with pytest.raises(Refused, match="No alert"):
        confirm(send(threat()), ending, director, reason="Checked")
