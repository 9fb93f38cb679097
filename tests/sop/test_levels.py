"""Levels by zone, stepping down, and what partners, devices and the public get of each."""

from datetime import timedelta

import pytest

from bulletins.model import Arrival, Kind, Level
from bulletins.writer import Message, Outlook, write
from contacts.models import Contact, Country, PartnerGroup, ScriptVersion, VulnerableArea
from contacts.scripts import group_key
from dispatch.sending.outbox import send_due
from dispatch.wording import sms
from sop.deciding.recommendation import recommend
from sop.locking import Refused
from sop.protocol import procedures
from sop.protocol.steps import SHIPPED
from sop.tracking.first_signs import start_without_bulletin
from tests.publish.conftest import hooks  # noqa: F401
from tests.publish.helpers import decided, now_json, published, status_page
from tests.sop.helpers import AUTHORITIES, EVERYONE, NOW, confirm, duty_alarms, told, wait, words
from tests.sop.messages import GIBRALTAR, QUAKE, at, final, moved, safe, send, statement, threat
from tests.sop.pressing import largest, press

pytestmark = pytest.mark.usefixtures("desk")
BUT_DEVICES = [name for name in EVERYONE if name != "Harbour siren"]


def zones():
    return {zone["name"]: zone["level"] for zone in now_json()["zones"]}


def test_a_falling_forecast_is_carried_by_the_largest_button_from_the_first_minute_to_the_last(signed_in, director):
    client, seen = signed_in(director), []
    assert now_json()["level"] == "none"
    for message in (lambda: threat(1, "possible"), lambda: threat(2, "0.3-1m"), lambda: safe(3)):
        event = send(message())
        seen += [now_json()["level"], press(client, event), press(client, event)]
    assert seen == [
        *("assessing", "Take this event", "Evacuate all coasts"),
        *("warning", "Take this event", "Lower to: tsunami advisory"),
        *("advisory", "Take this event", "Cancel the alert"),
    ]
    assert (now_json()["level"], now_json()["ending"], event.state) == ("none", "cancel", "cancelled")
    assert [(each["msgType"], each["responseType"]) for each in published()] == [
        *(("Alert", "Evacuate"), ("Update", "Avoid"), ("Cancel", "AllClear"))
    ]
    assert "False alarm" not in status_page() and "forecast has changed" in status_page()


@pytest.mark.parametrize(
    ("action", "level", "codes"),
    [
        ("inform", "information", ["Expected", "Minor", "Possible", "Monitor"]),
        ("watch", "watch", ["Future", "Severe", "Possible", "Prepare"]),
        ("clear_beaches", "advisory", ["Immediate", "Severe", "Likely", "Avoid"]),
        ("evacuate_all", "warning", ["Immediate", "Extreme", "Likely", "Evacuate"]),
    ],
)
def test_each_level_reaches_the_page_its_json_cap_and_the_media_with_the_next_update(officer, action, level, codes):
    release = decided(send(threat()), action, officer, message="Use Highway 2").release
    (cap,), now = published(), now_json()
    assert (now["level"], now["next_update"], now["message"]) == (level, "2027-03-04T07:34:00Z", "Use Highway 2")
    assert [cap[name] for name in ("urgency", "severity", "certainty", "responseType")] == codes
    assert f"Tsunami {level} for Barbados" in status_page() and "Next update by" in status_page()
    assert "Use Highway 2" in status_page() and "Use Highway 2." in cap["instruction"] and "03:34" in cap["description"]
    for name in ("National radio", "Mobile network"):
        assert "Use Highway 2. The next update will come by 03:34" in words(release, name).full


def test_the_assessing_notice_is_for_trusted_current_bulletins_and_felt_earthquakes_and_goes_to_no_feed(clock, officer):
    stale = threat(quake=moved(origin=at(-9)))
    clock.shift(timedelta(hours=7))
    for message, trusted in ((stale, True), (threat(), False), ("Bad gateway", True), (threat(exercise=True), True)):
        send(message, trusted=trusted)
    start_without_bulletin("volcano", by=officer)
    assert now_json()["level"] == "none"
    start_without_bulletin("felt", by=officer)
    assert (now_json()["level"], now_json()["next_update"], published()) == ("assessing", "2027-03-04T14:19:00Z", [])
    assert "strong or long shaking" in status_page() and "No tsunami alert" not in status_page()


def test_a_doubt_is_met_with_a_statement_and_a_near_earthquake_with_one_of_no_threat(signed_in, clock, officer):
    client, event = signed_in(officer), send(statement())
    press(client, event)
    assert (press(client, event), now_json()["level"]) == ("Stand by, and inform the public", "information")
    clock.shift(60)
    event = send(statement(Outlook.NO_THREAT))
    assert [press(client, event) for _ in range(3)] == ["Take this event", "Cancel the alert", "Close the event"]

    near = send(statement(Outlook.NO_THREAT, quake=moved(origin=at(9), latitude=13.5, magnitude=5.1)))
    assert [press(client, near) for _ in range(3)][1:] == ["No threat, and inform the public", "Close the event"]
    assert "no tsunami threat" in status_page() and published()[-1]["certainty"] == "Unlikely"
    clock.shift(timedelta(hours=2))
    assert now_json()["level"] == "none"


def test_a_statement_of_no_threat_leaves_the_page_when_the_centre_names_us(clock, officer):
    decided(send(statement(Outlook.NO_THREAT)), "inform", officer)
    clock.shift(60)
    send(threat())
    assert now_json()["level"] == "assessing" and "no tsunami threat" not in status_page()


def test_the_officer_is_reminded_before_the_update_is_due_and_rung_when_it_is_late(signed_in, clock, officer):
    event = send(threat())
    confirm(event, "evacuate_all", officer)
    clock.shift(25 * 60)
    wait(clock, 0)
    assert not duty_alarms(event)[-1].urgent and "update is due" in duty_alarms(event)[-1].notifications.get().short
    clock.shift(5 * 60)
    wait(clock, 1)
    assert duty_alarms(event)[-1].urgent and "is late. This message still stands" in status_page()
    assert [press(signed_in(officer), event) for _ in range(2)][1] == "Update the public: the level stands"
    update = event.decisions.last().release
    assert (told(update), update.urgent, update.supersedes) == (BUT_DEVICES, False, False)
    assert (now_json()["next_update"], published()[-1]["msgType"]) == ("2027-03-04T08:04:00Z", "Update")


@pytest.mark.parametrize("action", ["clear_beaches", "watch", "inform", "cancel", "all_clear"])
def test_an_officer_cannot_lower_an_evacuation(officer, action):
    event = send(threat())
    confirm(event, "evacuate_all", officer)
    with pytest.raises(Refused, match=r"Director|role"):
        decided(event, action, officer)


def test_an_officer_asks_the_director_with_one_button_which_rings_them(twilio, signed_in, officer, director):
    confirm(send(threat()), "evacuate_all", officer)
    event, client = send(threat(2, "0.3-1m")), signed_in(officer)
    assert [press(client, event) for _ in range(3)][1] == "Ask the Director: Lower to: tsunami advisory"
    send_due()
    assert len(twilio.calls(director.mobile)) == 1
    decided(event, "no_change", officer)
    assert largest(signed_in(director), event)[0] == "Lower to: tsunami advisory"


def test_any_officer_may_end_a_watch(officer):
    event = send(threat(quake=GIBRALTAR, arrival=440))
    confirm(event, "watch", officer)
    assert told(confirm(send(safe(2, quake=GIBRALTAR)), "cancel", officer).release) == BUT_DEVICES


@pytest.mark.parametrize(
    ("action", "purpose"),
    [("clear_beaches", "step_down"), ("watch", "all_clear"), ("cancel", "all_clear"), ("retraction", "retraction")],
)
def test_going_down_never_sounds_a_device_and_stops_it_below_an_advisory(twilio, hooks, director, action, purpose):  # noqa: F811
    event = send(threat())
    confirm(event, "evacuate_all", director)
    send_due()
    hooks.taken()
    decided(event, action, director, with_devices=True)
    send_due()
    assert hooks.taken()["siren"]["purpose"] == purpose


def test_an_all_clear_by_zone_reaches_only_those_whom_it_concerns(director, areas):
    harbour, bay = areas
    Contact.objects.create(attachment="C", organisation="Both", mobile="+12465550161").areas.set(areas)
    for name, area in (("Harbour hotel", harbour), ("Bay hotel", bay)):
        Contact.objects.create(attachment="A", organisation=name, mobile="+12465550160").zones.add(area)
    event = send(threat())
    confirm(event, "evacuate_areas", director)
    release = decided(event, "all_clear", director, zone_ids=[harbour.pk]).release
    assert set(told(release)) == {*EVERYONE, "Harbour hotel"}
    purposes = {row.organisation: row.own_purpose for row in release.notifications.all()}
    assert [purposes[name] for name in ("Harbour siren", "Harbour hotel", "Police Force")] == [
        *("all_clear", "all_clear", "step_down")
    ]
    assert words(release, "Harbour hotel").short.startswith("ALL CLEAR for Harbour ONLY.")
    police = words(release, "Police Force").short
    assert police.startswith("UPDATE: TSUNAMI WARNING still stands for North Bay.") and "All clear: Harbour." in police
    assert zones() == {"Harbour": "none", "North Bay": "warning", "The rest of the coast": "none"}
    assert (event.state, now_json()["ending"]) == ("alerting", None)
    assert (published()[-1]["msgType"], published()[-1].all("responseType")) == ("Update", ["Evacuate", "AllClear"])
    assert "ISO 3166" not in published()[-1].xml.decode().partition("AllClear")[2]

    last = decided(event, "all_clear", director).release
    assert set(told(last)) == {*EVERYONE, "Harbour hotel", "Bay hotel", "Bay siren", "Both"}


def test_an_evacuation_of_all_coasts_can_be_narrowed_and_the_rest_keeps_out_of_the_water(director, areas):
    event = send(threat())
    decided(event, "evacuate_all", director)
    release = decided(event, "evacuate_areas", director, area_ids=[areas[0].pk]).release
    assert zones() == {"Harbour": "warning", "North Bay": "advisory", "The rest of the coast": "advisory"}
    assert "Harbour siren" not in told(release) and words(release, "Bay siren").own_purpose == "step_down"


def test_an_area_that_is_removed_stays_under_its_warning(director, areas):
    event = send(threat())
    confirm(event, "evacuate_areas", director, area_ids=[areas[0].pk])
    areas[0].delete()
    assert zones()["Harbour"] == "warning" and "<li>Harbour</li>" in status_page()


@pytest.mark.parametrize("language", ["en", "es", "fr"])
def test_a_text_names_its_zones_or_counts_them_and_an_update_fits_with_what_changed(twilio, officer, language):
    Contact.objects.update(language=language)
    VulnerableArea.objects.bulk_create(VulnerableArea(name=f"A long name for area {index}") for index in range(12))
    event = send(threat(1, "1-3m"))
    decided(event, "evacuate_areas", officer)
    update = decided(send(threat(2, "1-3m", arrival=20)), "evacuate_areas", officer, message="A long note. " * 30)
    link = f"https://tsunami.example.org{words(update.release, 'Police Force').path}"
    for name in ("Police Force", "National radio", "Harbour siren"):
        text = sms.compose(words(update.release, name).short, link)
        assert "12 zon" in text and "03:12" in text, text
    assert language != "en" or "Wave due sooner." in words(update.release, "Police Force").short


def test_each_place_gets_its_own_arrival_time(officer):
    Country.objects.update(code="JM", name="Jamaica", time_zone="America/Jamaica")
    kingston = VulnerableArea.objects.create(
        name="Port Royal", outline=[[[-76.84, 17.93], [-76.83, 17.94], [-76.82, 17.93]]]
    )
    Contact.objects.create(attachment="A", organisation="Kingston port", mobile="+12465550160").zones.add(kingston)
    rows = [Arrival("MONTEGO BAY", at(30), 18.5, -77.9, "JM"), Arrival("KINGSTON", at(75), 17.9, -76.9, "JM")]
    event = send(write(Message(Kind.THREAT, NOW, 1, QUAKE, coasts={Level.OVER_3M: ["JM"]}, arrivals=rows)))
    release = confirm(event, "evacuate_all", officer).release
    assert "First wave 03:07 (Kingston)." in words(release, "Kingston port").short
    assert "First wave 02:22 (Montego Bay)." in words(release, "Police Force").short
    assert "Montego Bay 02:22, Kingston 03:07" in words(release, "National radio").full
    assert [zone["first_arrival"][11:16] for zone in now_json()["zones"]] == ["08:07", "07:22"]


def test_a_group_gets_its_own_wording_and_the_director_can_rename_the_levels(director, signed_in, partners):
    client = signed_in(director)
    client.post("/directory/groups/new/", {"name": "Hotels", "members": [partners["fire"].pk]})
    key = group_key(PartnerGroup.objects.get().pk, "warning")
    own = {"short": "{ALERT}: take guests to floor 4. {eta}", "full": "Take your guests to the fourth floor."}
    assert client.post(f"/directory/scripts/{key}/en/", own).status_code == 302
    settings = {"lead_time": 0, "update_every": 20, "warning_en": "Red alert"}
    assert "same name" in client.post("/set-up/levels/", settings | {"watch_en": "red ALERT"}).text
    assert client.post("/set-up/levels/", settings).status_code == 302
    release = confirm(send(threat()), "evacuate_all", director).release
    assert words(release, "Fire Service").short == "RED ALERT (TSUNAMI): take guests to floor 4. First wave 03:23."
    assert "RED ALERT (TSUNAMI) for Barbados" in words(release, "Police Force").short
    assert "Red alert (tsunami) for Barbados" in status_page() and published()[0]["event"] == "Red alert (tsunami)"
    assert (now_json()["level"], now_json()["next_update"]) == ("warning", "2027-03-04T07:24:00Z")
    assert ScriptVersion.objects.get().key == key


def test_the_partners_form_ties_them_to_zones_and_an_older_form_leaves_the_ties(director, signed_in, partners, areas):
    client, police = signed_in(director), partners["police"]
    fields = {"attachment": "A", "organisation": "Police Force", "role": "police", "mobile": police.mobile}
    for more, tied in (({"zones": areas[1].pk}, [areas[1]]), ({}, [areas[1]]), ({"shows_ties": "yes"}, [])):
        assert client.post(f"/directory/{police.pk}/edit/", fields | more).status_code == 302
        assert list(police.zones.all()) == tied


def test_a_distant_wave_gets_a_watch_then_an_alarm_at_the_lead_time_then_the_evacuation(signed_in, clock, officer):
    client, event = signed_in(officer), send(threat(quake=GIBRALTAR, arrival=440))
    assert [press(client, event) for _ in range(2)][1] == "Issue a watch"
    watch = event.decisions.get().release
    police = words(watch, "Police Force")
    assert "First wave 10:12." in police.short and "Orders at 07:12." in police.short and "over 3 m" in police.full
    assert "Expect the order to leave at about 07:12" in status_page()
    assert "100 m deep" in words(watch, "Coast Guard").short
    assert press(client, event, answer="Arrival confirmed, 4 m") == "I have spoken to PTWC"
    assert "Arrival confirmed, 4 m" in client.get(event.get_absolute_url()).text
    confirm(event, "no_change", officer)
    clock.move_to(at(260) - timedelta(seconds=1))
    assert recommend(event, Country.current()) == "update"
    wait(clock, 1)
    event.refresh_from_db()
    assert (event.alarm_cause, event.alarm_urgent, recommend(event, Country.current())) == (
        "lead_time",
        True,
        "evacuate_all",
    )
    assert words(confirm(event, "evacuate_all", officer).release, "Police Force").short.count("Level raised.") == 1


def test_a_stand_by_gives_the_arrival_time_and_the_height(at_once, officer):
    release = confirm(send(threat(quake=GIBRALTAR, arrival=440)), "stand_by", officer).release
    assert told(release) == AUTHORITIES
    assert words(release, "Police Force").short.endswith("First wave 10:12. Waves over 3 m.")


@pytest.mark.parametrize(("arrival", "to_sea"), [(71, False), (72, True)])
def test_boats_are_sent_to_deep_water_only_when_there_is_time(officer, arrival, to_sea):
    mariners = words(confirm(send(threat(arrival=arrival)), "evacuate_all", officer).release, "Coast Guard")
    assert ("100 m deep" in mariners.short, "no time to put to sea" in mariners.full) == (to_sea, not to_sea)


def test_a_volcano_notice_reaches_the_authorities_and_the_coast_guard_and_a_new_one_updates_it(signed_in, officer):
    client = signed_in(officer)
    notice = {"volcano": "Kick 'em Jenny", "colour": "orange", "radius_km": "5", "note": "It may erupt within a day"}
    address = client.post("/events/volcano/", notice).url
    event = start_without_bulletin("volcano", by=officer, volcano={"volcano": "kick 'em jenny"}, note="")
    assert client.post("/events/volcano/", notice).url == address == event.get_absolute_url()
    assert [press(client, event) for _ in range(2)] == [
        "Stand by, and inform the public",
        "I have spoken to the observatory",
    ]
    for name in ("Police Force", "Coast Guard"):
        row = words(event.decisions.get().release, name)
        assert "Kick 'em Jenny ORANGE. Keep 5 km away." in row.short and "It may erupt within a day." in row.full
    client.post("/events/volcano/", notice | {"colour": "red"})
    assert press(client, event) == "Stand by, and inform the public"
    assert "RED" in words(event.decisions.last().release, "Coast Guard").short
    assert "Kick 'em Jenny RED" in words(event.decisions.last().release, "National radio").short
    client.post("/events/volcano/", notice | {"colour": "green"})
    assert press(client, event) == "Cancel the alert"


def test_a_watch_whose_next_statement_is_the_order_asks_for_no_update_before_it(country, clock, officer):
    event = send(threat(quake=GIBRALTAR, arrival=195))
    confirm(event, "watch", officer)
    wait(clock, 10)
    event.refresh_from_db()
    assert (event.alarm_at, recommend(event, country), now_json()["next_update"]) == (
        None,
        "no_change",
        "2027-03-04T07:07:00Z",
    )


def test_an_exercise_rehearses_the_steps_down_and_names_them(director, areas):
    event = send(threat(exercise=True))
    confirm(event, "evacuate_areas", director)
    lowered = decided(event, "clear_beaches", director, zone_ids=[areas[0].pk], message="Bridge down").release
    assert "Step down to tsunami advisory (Harbour)" in words(lowered, "Police Force").short
    decided(send(final(exercise=True)), "all_clear", director)
    assert (now_json()["level"], now_json()["message"], published()) == ("none", None, [])
    assert [each["responseType"] for each in published("/cap/exercises/feed.xml")] == [
        "Evacuate",
        "Evacuate",
        "AllClear",
    ]


def test_an_event_whose_copy_of_the_procedures_predates_the_levels_gets_todays_steps_and_scripts(officer):
    event = send(threat(quake=GIBRALTAR, arrival=440))
    content = event.procedure.content
    content["steps"]["B"] = [step for step in content["steps"]["B"] if step["key"] != "call_observatory"]
    content["scripts"] = {key: each for key, each in content["scripts"].items() if not key.startswith("watch")}
    event.procedure.save()
    assert words(confirm(event, "watch", officer).release, "Police Force").short.startswith("GET READY: TSUNAMI WATCH")
    assert procedures.of(event).steps["B"] == SHIPPED["B"]


def test_a_text_about_another_threat_points_to_the_officers_words_that_do_not_fit(director):
    decided(send(threat(1, "0.3-1m", quake=moved(origin=at(9), magnitude=7.1))), "clear_beaches", director)
    event = send(threat())
    confirm(event, "evacuate_all", director)
    police = words(decided(event, "cancel", director, message="Keep off the bridge. " * 9).release, "Police Force")
    assert police.short.endswith("See link.") and "Keep off the bridge." in police.full
