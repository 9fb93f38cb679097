"""Nothing that TWFP says or shows contradicts the centre, the position, or itself."""

from datetime import timedelta

import pytest
from django_fsm import TransitionNotAllowed
from lxml import html

from bulletins.writer import Outlook
from dispatch.models import Notification
from dispatch.releasing.holds import rehearsals_held
from dispatch.sending.outbox import send_due
from sop.deciding.recommendation import recommend
from sop.models import Event
from sop.tracking import events, regrouping
from sop.tracking.first_signs import start_without_bulletin
from tests.publish.helpers import decided, now_json, published, rehearsal, status_page
from tests.sop.helpers import EVERYONE, NOW, arrive, confirm, duty_alarms, post, releases, text, told
from tests.sop.messages import at, final, moved, send, statement, threat
from tests.sop.pressing import fields_of, largest, press, shown

pytestmark = pytest.mark.usefixtures("desk")
AFTERSHOCK = moved(origin=at(9), magnitude=7.1)


@pytest.mark.parametrize("ending", ["retraction", "all_clear", "cancel"])
@pytest.mark.parametrize("closed", [False, True])
def test_a_repeated_threat_alarms_after_an_ending_and_takes_it_off_the_page(country, director, ending, closed):
    event = send(threat())
    confirm(event, "evacuate_all", director)
    decided(event, ending, director)
    if closed:
        events.close(event, by=director)
    event = send(threat(2))
    assert (event.alarm_cause, event.alarm_urgent, recommend(event, country)) == ("unmet", True, "evacuate_all")
    assert (now_json()["level"], now_json()["ending"]) == ("assessing", None)


def test_a_felt_earthquake_falls_to_the_centres_no_threat_with_a_word_on_landslides(signed_in, officer):
    felt = start_without_bulletin("felt", by=officer)
    assert send(statement(Outlook.NO_THREAT)) == felt
    assert [press(signed_in(officer), felt) for _ in range(2)][1] == "No threat, and inform the public"
    assert felt.threat == "not_threatened" and "landslide wave" in status_page()


@pytest.mark.parametrize("felt_first", [True, False])
def test_a_felt_earthquake_and_its_bulletin_make_one_alert(signed_in, officer, director, felt_first):
    starts = [lambda: start_without_bulletin("felt", by=officer), lambda: send(threat())]
    for start in [*(starts if felt_first else reversed(starts)), starts[0]]:
        event = start()
        for _press in range(2):
            press(signed_in(officer), event)
    assert Event.objects.count() == 1 and [each["msgType"] for each in published()].count("Alert") == 1


def test_a_new_strong_earthquake_is_not_lost_in_an_earlier_one_that_was_no_threat(officer):
    small = send(statement(Outlook.NO_THREAT))
    assert (felt := start_without_bulletin("felt", by=officer)) != small and felt.threat == "threatened"


def test_two_alerts_can_be_joined_and_then_have_one_ending(director, areas):
    first, second = send(threat()), send(threat(1, "0.3-1m", quake=AFTERSHOCK))
    decided(first, "evacuate_areas", director, area_ids=[areas[0].pk])
    decided(second, "clear_beaches", director, with_devices=True)
    kept = regrouping.merge(second, first, by=director)
    assert [zone["level"] for zone in now_json()["zones"]] == ["warning", "advisory", "advisory"]
    one, other, joined = published()
    assert joined["references"].split() == [one.reference, other.reference]
    assert set(told(decided(kept, "all_clear", director).release)) == {*EVERYONE, "Bay siren"}


@pytest.mark.parametrize("source", ["felt", "volcano"])
def test_a_first_sign_can_be_practised_and_the_real_form_then_says_that_it_is_real(twilio, signed_in, officer, source):
    client = signed_in(officer)
    client.post(f"/events/{source}/?practice", {"note": "For practice"})
    event = Event.objects.get()
    assert press(client, event) and "This starts a REAL event" in client.get(f"/events/{source}/").text
    send_due()
    assert (event.mode, twilio.items, now_json()["level"], rehearsals_held()) == ("practice", [], "none", False)
    assert "data-failed" not in client.get(event.get_absolute_url()).text


def test_an_old_or_unreadable_event_holds_up_no_drill(clock):
    stale = threat()
    clock.shift(timedelta(hours=7))
    assert send(stale).is_open and send("Bad gateway").is_open and not rehearsals_held()


def test_a_test_and_a_dummy_of_the_same_minute_are_two_events():
    assert post(text("test")).bulletin.event != post(text("dummy")).bulletin.event


def test_an_update_keeps_the_first_release_times_and_an_ending_strikes_out_the_orders(signed_in, clock, officer):
    event, client = send(threat(1, "1-3m")), signed_in(officer)
    confirm(event, "evacuate_all", officer)
    assert "step-failed" in client.get(event.get_absolute_url()).text
    clock.shift(60)
    confirm(send(threat(2)), "evacuate_all", officer)
    assert set(event.checklists.get().steps.filter(outcome="released").values_list("done_at", flat=True)) == {NOW}
    confirm(event, "retraction", officer)
    page = html.fromstring(client.get(event.get_absolute_url()).text)
    assert not page.xpath("//*[contains(@class, 'step-failed') or contains(@class, 'step-waiting')]")
    assert page.findtext(".//h1") == "Alert retracted"


def test_the_confirmation_follows_the_ticks_and_shows_what_is_then_sent(signed_in, officer, areas):
    event, client = send(threat()), signed_in(officer)
    fields = fields_of(client.get(f"/events/{event.pk}/decide/")) | {"areas": areas[1].pk, "message": "<b>Go</b>"}
    promised = shown(client.post(f"/events/{event.pk}/consequence/", fields))
    assert "Alerting devices: 1" in promised and "Harbour siren" not in promised and not releases(event)
    client.post(f"/events/{event.pk}/decide/", fields)
    rows = Notification.objects.filter(release=releases(event)[0])
    assert all(row.short in promised and " ".join(row.full.split()) in promised for row in rows) and len(rows) == 8
    assert "&lt;b&gt;Go" in status_page()


def test_the_second_to_confirm_is_told_who_was_first(signed_in, officer, director):
    event = send(threat())
    fields = fields_of(signed_in(officer).get(f"/events/{event.pk}/decide/"))
    signed_in(officer).post(f"/events/{event.pk}/decide/", fields)
    again = signed_in(director).post(f"/events/{event.pk}/decide/", fields, follow=True)
    assert "Duty officer had already confirmed this" in shown(again)
    other = signed_in(director).post(f"/events/{event.pk}/decide/", fields | {"message": "Use Highway 2"})
    assert "Yours was not sent" in shown(other) and "Use Highway 2" in shown(other) and len(releases(event)) == 1


def test_an_event_does_not_close_unasked_while_its_retraction_has_reached_nobody(twilio, signed_in, officer):
    event, client = send(threat()), signed_in(officer)
    confirm(event, "evacuate_all", officer)
    confirm(event, "retraction", officer)
    assert "has reached nobody" in shown(client.post(f"/events/{event.pk}/close/", {"revision": event.revision}))
    send_due()
    assert "have not acknowledged the alert's ending" in shown(client.get(f"/events/{event.pk}/close/"))
    assert client.post(f"/events/{event.pk}/close/", {"revision": event.revision}).status_code == 302


def test_a_felt_earthquake_rings_the_director_even_when_the_officer_decides_at_once(
    twilio, signed_in, officer, director
):
    signed_in(officer).post("/events/felt/", {"signs": ["long", "sea"]})
    confirm(Event.objects.get(), "evacuate_all", officer)
    send_due()
    assert (len(twilio.calls(director.mobile)), twilio.calls(officer.mobile)) == (1, [])


def test_the_all_clear_page_does_not_take_no_readings_for_calm(signed_in, director):
    confirm(send(threat()), "evacuate_all", director)
    page = shown(signed_in(director).get(f"/events/{send(final()).pk}/all-clear/"))
    assert "Not known The bulletins hold no gauge reading" in page and "No gauge in the bulletins" not in page


def test_the_ways_to_an_sop_are_guarded(officer):
    alert = send(threat())
    confirm(alert, "evacuate_all", officer)
    for event, way in (
        (alert, "no_potential"),
        (alert, "test_message"),
        (alert, "drill_message"),
        (arrive("test"), "near_source"),
    ):
        with pytest.raises(TransitionNotAllowed):
            getattr(event, way)()


def test_in_practice_the_officer_asks_and_then_takes_the_directors_part(signed_in, officer):
    event, client = rehearsal("practice"), signed_in(officer)
    confirm(event, "evacuate_all", officer)
    assert client.get(f"/events/{event.pk}/cancel/").status_code == 403
    client.post(f"/events/{event.pk}/ask/")
    decided(event, "cancel", officer)
    assert (event.state, duty_alarms(event), largest(client, event)[0]) == ("cancelled", [], "Close the event")
