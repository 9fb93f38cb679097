"""Nothing that TWFP says or shows contradicts the centre, the position, or itself."""

from dataclasses import replace
from datetime import timedelta

import pytest
from django_fsm import TransitionNotAllowed
from lxml import html

from bulletins.writer import Outlook
from contacts.models import Contact, Country
from dispatch.models import Notification
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.later_messages import latest_for
from dispatch.sending.outbox import send_due
from publish import issuing
from sop.deciding.recommendation import recommend
from sop.models import Announcement, Event
from sop.rules.verdict import Report, weigh
from sop.tracking import events, regrouping
from sop.tracking.first_signs import start_without_bulletin
from tests.publish.helpers import decided, now_json, published, rehearsal, status_page
from tests.sop.helpers import EVERYONE, NOW, arrive, confirm, duty_alarms, post, releases, text, told, words
from tests.sop.messages import at, corrected, final, moved, safe, send, statement, threat
from tests.sop.pressing import fields_of, largest, press

pytestmark = pytest.mark.usefixtures("desk")
AFTERSHOCK = moved(origin=at(9), magnitude=7.1)


def shown(response):
    return " ".join(html.fromstring(response.text).text_content().split())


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


@pytest.mark.parametrize("other", ["retraction", "all_clear", "unreadable", "unverified"])
def test_an_event_that_is_no_threat_does_not_hold_back_an_all_clear(director, other):
    event = send(threat())
    confirm(event, "evacuate_all", director)
    second = send("Bad gateway" if other == "unreadable" else threat(quake=AFTERSHOCK), trusted=other != "unverified")
    if other in ("retraction", "all_clear"):
        confirm(second, "evacuate_all", director)
        first = decided(second, other, director).release
        assert "Harbour siren" not in told(first)
        assert words(first, "Police Force").short.startswith("Other tsunami threat STILL STANDS. M8.4 Leeward Islands:")
        assert "may return" not in words(first, "Police Force").full and "go back" not in published()[-1]["instruction"]
    release = decided(event, "all_clear", director).release
    assert told(release) == EVERYONE and words(release, "Police Force").short.startswith("ALL CLEAR")


def test_those_whose_all_clear_was_held_back_hear_when_the_other_threat_is_over(country, director):
    event, _doubt = send(threat()), send(statement(quake=AFTERSHOCK))
    confirm(event, "evacuate_all", director)
    decided(event, "all_clear", director)
    other = send(safe(1, quake=AFTERSHOCK))
    release = confirm(other, recommend(other, country), director).release
    assert told(release) == EVERYONE and all("may return" in row.short for row in release.notifications.all())
    for _sweep in range(2):
        issuing.sweep()
    _alert, guarded, plain = published()
    assert "still stands" in guarded["headline"] and "You may go back" in plain["instruction"]
    assert (plain["msgType"], plain["references"]) == ("Update", guarded.reference)


def test_they_hear_it_too_when_that_threat_has_been_joined_to_their_own_event(country, director):
    event, doubt = send(threat()), send(statement(quake=AFTERSHOCK))
    confirm(event, "evacuate_all", director)
    decided(event, "retraction", director)
    assert told(decided(regrouping.merge(event, doubt, by=director), "no_threat", director).release) == EVERYONE


def test_a_text_has_room_for_both_the_other_threat_and_what_has_ended(twilio, settings, director, partners):
    settings.TWFP_PUBLIC_URL = "https://tsunami.example.org"
    decided(send(threat(1, "0.3-1m", quake=AFTERSHOCK)), "clear_beaches", director)
    event = send(threat())
    confirm(event, "evacuate_all", director)
    decided(event, "cancel", director)
    send_due()
    lead = "Other tsunami threat STILL STANDS. M7.1 Leeward Islands: tsunami advisory."
    assert twilio.texts(partners["police"].mobile)[-1].body.startswith(f"{lead} Evacuation ended.")
    assert twilio.texts(partners["siren"].mobile)[-1].body.startswith(f"{lead} STOP THE SIGNAL.")


def test_another_events_advisory_never_follows_an_evacuation(twilio, director, partners, areas):
    harbour, bay = areas
    hotel = Contact.objects.create(attachment="A", organisation="Bay Hotel", mobile="+12465550177")
    bay.partners.add(hotel)
    advisory = decided(send(threat(1, "0.3-1m", quake=AFTERSHOCK)), "clear_beaches", director).release
    evacuation = confirm(send(threat()), "evacuate_areas", director, area_ids=[harbour.pk]).release
    send_due()
    assert [each.body[:8] for each in twilio.texts(partners["police"].mobile)] == ["EVACUATE"]
    shown = latest_for(advisory.notifications.get(contact=partners["police"]))
    assert shown.release == evacuation and "stands: M7.1 Leeward Islands. Tsunami advisory for" in shown.full
    assert twilio.texts(hotel.mobile)[-1].body.startswith("CLEAR BEACHES")
    assert latest_for(advisory.notifications.get(contact=hotel)).release == advisory


def test_a_message_that_is_cut_says_so_in_the_text_and_to_the_officer(twilio, signed_in, officer, partners):
    long = "The harbour road is open again and buses are running from the terminal as normal. " + "Do NOT go back. " * 4
    promised = send_message(signed_in(officer), "/messages/new/", text=long, audiences=["authorities"])
    send_due()
    assert (
        "... MORE AT THE LINK" in twilio.texts(partners["police"].mobile)[0].body and "Not all of it fits" in promised
    )


@pytest.mark.parametrize("source", ["felt", "volcano"])
def test_a_first_sign_can_be_practised_and_the_real_form_then_says_that_it_is_real(twilio, signed_in, officer, source):
    client = signed_in(officer)
    client.post(f"/events/{source}/?practice", {"note": "For practice"})
    event = Event.objects.get()
    assert press(client, event) and "This starts a REAL event" in client.get(f"/events/{source}/").text
    send_due()
    assert (event.mode, twilio.items, now_json()["level"], rehearsals_held()) == ("practice", [], "none", False)
    assert "data-failed" not in client.get(event.get_absolute_url()).text


@pytest.mark.parametrize("original_first", [True, False])
def test_a_correction_outranks_its_original(country, original_first):
    pair = [safe(2), corrected(threat(2))]
    for message in pair if original_first else reversed(pair):
        event = send(message)
    assert (event.threat, recommend(event, country)) == ("threatened", "evacuate_all")


@pytest.mark.parametrize(("trusted", "verdict"), [(True, "not_threatened"), (False, "threatened")])
def test_only_a_trusted_correction_lowers_its_original(trusted, verdict):
    send(corrected(safe(2), "B"), trusted=trusted)
    assert send(corrected(threat(2))).threat == verdict


def test_a_readable_bulletin_outranks_a_fax_that_was_classified_by_hand(signed_in, clock, officer):
    event = send(threat(1, "1-3m"))
    for level, minutes in (("0.3-1m", 49), (">3m", 31)):
        clock.shift(60)
        fax = regrouping.classify(
            post(f"F4X {level}").bulletin, "threatened", by=officer, level=level, first_arrival=at(minutes)
        )
        event = regrouping.merge(event, fax, by=officer)
        assert (event.level, event.first_arrival) == ("1-3m", at(31))
    assert "classified by hand says more" in shown(signed_in(officer).get(event.get_absolute_url()))
    clock.shift(timedelta(hours=1))
    later = regrouping.classify(post("F4X later").bulletin, "threatened", by=officer, level=">3m")
    assert regrouping.merge(event, later, by=officer).level == ">3m"


def test_a_later_trusted_no_threat_ends_a_doubt_and_no_more(clock):
    doubt, named = send(statement()), send(threat(quake=AFTERSHOCK))
    clock.shift(60)
    assert send(statement(Outlook.NO_THREAT), trusted=False).threat == "undetermined"
    assert send(statement(Outlook.NO_THREAT)).threat == "not_threatened"
    assert send(statement(Outlook.NO_THREAT, quake=AFTERSHOCK)).threat == "threatened"
    assert doubt != named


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
    assert all(row.short in promised and row.full in promised for row in rows) and len(rows) == 8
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


def send_message(client, address, **fields):
    checked = client.post(address, fields)
    (key,) = html.fromstring(checked.text).xpath("//button[@name='send']/@value")
    for _click in range(2):
        assert client.post(address, fields_of(checked) | {"send": key}).status_code == 302
    return shown(checked)


def test_a_message_by_itself_goes_once_to_whom_it_says_and_replaces_no_order(
    twilio, signed_in, officer, director, partners
):
    event, client = send(threat()), signed_in(officer)
    order = confirm(event, "evacuate_all", officer).release
    address = f"/events/{event.pk}/message/"
    assert "Nobody would get this" in shown(client.post(address, {"text": "Bridge down"}))
    promised = send_message(
        client, address, text="Bridge down", partners=[partners["police"].pk], staff="on", public="on"
    )
    names = ["Police Force", "National radio", "Mobile network", str(director)]
    assert told(Announcement.objects.get().release) == names and ", ".join(names) in promised
    assert not order.notifications.exclude(withdrawn_at=None).exists()
    page = client.get(words(order, "Police Force").path)
    assert page.context["notification"].release == order and "Bridge down" in page.text
    assert (now_json()["message"], now_json()["level"]) == ("Bridge down", "warning")
    assert "Bridge down." in published()[-1]["instruction"]
    confirm(event, "retraction", officer)
    assert now_json()["message"] is None


@pytest.mark.parametrize("how", ["by hand", "a real threat"])
def test_a_rumour_can_be_denied_with_no_event_and_the_denial_comes_down(signed_in, officer, how):
    client = signed_in(officer)
    send_message(client, "/messages/new/", text="There is no tsunami. The rumour is false.", public="on")
    assert "The rumour is false." in status_page() and published() == []
    assert "National radio" in client.get(Announcement.objects.get().get_absolute_url()).text
    client.post(f"/messages/{Announcement.objects.get().pk}/take-down/") if how == "by hand" else send(threat())
    assert "rumour" not in status_page()


def test_in_practice_the_officer_asks_and_then_takes_the_directors_part(signed_in, officer):
    event, client = rehearsal("practice"), signed_in(officer)
    confirm(event, "evacuate_all", officer)
    assert client.get(f"/events/{event.pk}/cancel/").status_code == 403
    client.post(f"/events/{event.pk}/ask/")
    decided(event, "cancel", officer)
    assert (event.state, duty_alarms(event), largest(client, event)[0]) == ("cancelled", [], "Close the event")


def test_an_exercises_pages_do_not_deny_a_real_threat(signed_in, client, officer):
    Country.objects.update(standing_order="none")
    exercise = send(threat(exercise=True))
    link = words(confirm(exercise, "evacuate_all", officer).release, "Police Force").path
    real = send(threat(quake=AFTERSHOCK))
    assert "no tsunami" not in shown(client.get(link))
    assert "a real threat is open" in shown(signed_in(officer).get(exercise.get_absolute_url()))
    order = confirm(real, "evacuate_all", officer).release
    assert client.get(link).context["notification"].release == order
    assert Contact.objects.count() == len(told(order))


def test_a_device_that_another_event_holds_is_not_stopped_and_does_not_keep_this_one_open(signed_in, director):
    first, second = send(threat()), send(threat(quake=AFTERSHOCK))
    for event in (first, second):
        confirm(event, "evacuate_all", director)
    decided(send(safe(2)), "inform", director)
    assert press(signed_in(director), first) == "Close the event"
    assert Notification.objects.filter(organisation="Harbour siren").last().own_purpose == "evacuate_all"


def test_a_sounding_device_gets_no_good_news_of_another_event(director, partners):
    event, volcano = send(threat()), start_without_bulletin("volcano", by=director)
    for action in ("evacuate_all", "retraction", "evacuate_all"):
        decided(event, action, director)
    sirens = {"contact": partners["siren"]}
    assert not decided(volcano, "no_threat", director).release.notifications.filter(**sirens).exists()
    ending = decided(event, "all_clear", director).release.notifications.get(**sirens)
    assert ending.own_purpose == "all_clear" and "STILL STANDS" not in ending.short


@pytest.mark.parametrize("final_first", [True, False])
def test_two_unverified_messages_of_one_minute_and_number_give_one_verdict(final_first):
    pair = [
        Report(0, NOW, "caribbean", kind, trusted=False, issued=NOW, number=4, threat=said)
        for kind, said in (("final", "passed"), ("threat", "not_threatened"))
    ]
    reports = [replace(each, id=place) for place, each in enumerate(pair if final_first else reversed(pair))]
    assert weigh(None, reports).threat == "not_threatened"


def test_a_volcano_notice_still_stands_when_an_unreadable_text_is_joined_to_it(officer):
    volcano = start_without_bulletin("volcano", by=officer)
    regrouping.merge(volcano, post("Service unavailable").bulletin.event, by=officer)
    assert rehearsals_held() and list(Event.objects.threats()) == [volcano]
