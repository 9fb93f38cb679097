from datetime import timedelta

import pytest
from lxml import etree

from bulletins.territories import TERRITORIES
from contacts.models import Country, ScriptVersion, VulnerableArea
from dispatch.sending.outbox import send_due
from logbook.models import Entry
from publish import issuing, territory
from publish.models import CapMessage
from sop.models import Event, Sop
from sop.tracking import events
from sop.tracking.first_signs import start_without_bulletin
from tests.publish.helpers import EXERCISE_FEED, SCHEMA, Cap, decided, published, rehearsal, warned
from tests.sop.helpers import NOW, arrive

pytestmark = pytest.mark.usefixtures("clock", "partners")


def test_an_evacuation_of_all_coasts(officer, settings):
    settings.TWFP_PUBLIC_URL = "https://tsunami.example.org"
    warned(officer)
    [alert] = published()
    assert [alert[name] for name in ("sender", "sent", "status", "msgType", "scope")] == [
        *("tsunami.example.org", "2027-03-04T07:04:00-00:00", "Actual", "Alert", "Public")
    ]
    codes = [alert[name] for name in ("responseType", "urgency", "severity")]
    assert codes == ["Evacuate", "Immediate", "Extreme"]
    assert (alert["onset"], alert["expires"]) == ("2027-03-04T07:23:00-00:00", "2027-03-04T09:23:00-00:00")
    assert alert["headline"] == "Tsunami warning for Barbados: leave all coasts now"
    assert "Go inland or to high ground" in alert["instruction"] and "03:23 local time" in alert["instruction"]
    assert "waves over 3 m" in alert["description"]
    assert alert["web"] == "https://tsunami.example.org/status/en/"
    assert alert["areaDesc"] == "All coasts and outlying islands of Barbados"
    assert alert.all("value")[-1] == "BB" and len(alert.all("polygon")) == 1
    assert b"private reason" not in alert.xml and b"Duty officer" not in alert.xml
    assert Entry.objects.get(action="cap.published").detail["identifier"] == alert["identifier"]


def test_the_events_page_lists_its_messages(officer, observer, signed_in):
    event = warned(officer)
    assert f"/cap/messages/{published()[0]['identifier']}.xml" in signed_in(observer).get(event.get_absolute_url()).text


def test_only_the_chosen_areas_are_outlined_with_latitude_first(officer, areas):
    warned(officer, "evacuate_areas", area_ids=[areas["Harbour"].pk, areas["Unmapped village"].pk])
    [alert] = published()
    assert alert.all("areaDesc") == ["Harbour", "Unmapped village"]
    assert alert.all("polygon") == ["13.09000,-59.63000 13.09000,-59.61000 13.11000,-59.61000 13.09000,-59.63000"]
    assert "Leave Harbour, Unmapped village now." in alert["instruction"]
    # A receiver that goes by shapes and codes must not miss the area that has no outline.
    assert [area.findall("{*}geocode/{*}value")[-1].text == "BB" for area in alert.root.iter("{*}area")] == [
        False,
        True,
    ]


def test_each_language_has_a_block_in_the_directors_own_words(director):
    Country.objects.update(languages=["es", "en", "fr"])
    ScriptVersion.objects.create(key="F", language="es", short="Salga", full="Salga de {country}.", created_by=director)
    warned(director)
    [alert] = published()
    assert alert.all("language") == ["es", "en", "fr"]
    assert alert.all("instruction")[0] == "Salga de Barbados."
    assert alert.all("instruction")[1].startswith("This is an urgent tsunami warning")
    assert len(set(alert.all("expires"))) == 1 and len(alert.all("areaDesc")) == 3


def whole_story(director, areas, clock):
    event = warned(director, "clear_beaches")
    decided(event, "evacuate_areas", director, area_ids=[areas["Harbour"].pk])
    clock.shift(timedelta(minutes=110))
    issuing.sweep()
    decided(event, "evacuate_areas", director, area_ids=[areas["East bay"].pk])
    decided(event, "all_clear", director)
    decided(event, "evacuate_areas", director, area_ids=[areas["Harbour"].pk])
    decided(event, "retraction", director)
    return published()


def test_the_chain_runs_through_update_renewal_all_clear_and_cancel(director, areas, clock):
    story = whole_story(director, areas, clock)
    beaches, update, renewal, wider, all_clear, again, cancel = story
    assert [each["msgType"] for each in story] == ["Alert", "Update", "Update", "Update", "Update", "Alert", "Cancel"]
    assert [each["value"] for each in story] == [
        *("alert", "update", "renewal", "update", "all_clear", "alert", "cancel")
    ]
    for index in range(1, 5):
        assert story[index]["references"].split() == [each.reference for each in story[:index]]
    assert cancel["references"] == again.reference
    assert [each["incidents"] for each in story] == [beaches["identifier"]] * 5 + [again["identifier"]] * 2

    assert beaches["responseType"] == "Avoid"
    assert "On all other coasts, stay out of the water" in update["instruction"]
    assert "other coasts" not in again["instruction"]
    assert renewal.all("polygon") == update.all("polygon")
    assert wider.all("responseType") == ["Evacuate", "Avoid"]
    assert wider.all("areaDesc") == ["East bay", "Harbour", "Unmapped village", "The rest of the coast"]
    # The beaches were cleared everywhere, so the all clear is for everywhere.
    assert (all_clear["responseType"], all_clear["areaDesc"]) == ("AllClear", beaches["areaDesc"])
    assert cancel.all("areaDesc") == ["Harbour"] and "sent in error" in cancel["instruction"]


def test_every_kind_of_message_is_valid_against_the_schema(director, areas, clock, settings):
    if not SCHEMA.exists():
        pytest.skip("the shared CAP schema is absent")
    settings.TWFP_PUBLIC_URL = "https://tsunami.example.org"
    Country.objects.update(languages=["en", "es", "fr"])
    exercise = rehearsal("exercise")
    decided(exercise, "evacuate_all", director)
    events.close(exercise, by=director)
    messages = whole_story(director, areas, clock) + published(EXERCISE_FEED)
    assert len(messages) == 9
    schema = etree.XMLSchema(file=SCHEMA)
    for message in messages:
        schema.assertValid(message.root)


def test_a_later_bulletin_changes_nothing_until_an_update_is_released(officer, clock):
    event = warned(officer, sample="first")
    assert arrive("threat") == event
    clock.shift(timedelta(minutes=110))
    issuing.sweep()
    decided(event, "evacuate_all", officer)
    _alert, renewal, update = published()
    assert "hazardous waves possible" in renewal["description"]
    assert "over 3 m" in update["description"]


def test_a_clock_set_back_does_not_reverse_the_chain(officer, clock):
    event = warned(officer)
    clock.move_to(NOW - timedelta(minutes=5))
    decided(event, "retraction", officer)
    alert, cancel = published()
    assert cancel["sent"] == alert["sent"] and cancel["identifier"] != alert["identifier"]


def test_a_felt_earthquake_has_its_onset_at_once_and_keeps_the_officers_note_private(officer):
    event = start_without_bulletin("felt", by=officer, note="Rang the Director at home")
    decided(event, "evacuate_all", officer)
    [alert] = published()
    assert alert["onset"] == alert["sent"] and b"at home" not in alert.xml


def test_an_ending_says_so_when_another_threat_stands(officer):
    event = warned(officer)
    arrive("minor")
    decided(event, "retraction", officer)
    assert published()[-1]["instruction"].startswith("A separate tsunami threat still stands")


def test_names_stay_text(officer):
    name = '</areaDesc><polygon>&amp; "Côte" ]]>\x0b\ufffe'
    VulnerableArea.objects.create(name=name)
    warned(officer, "evacuate_areas")
    [alert] = published()
    assert alert.all("areaDesc") == [name[:-2]] and alert["polygon"] is None


@pytest.mark.parametrize(
    "sample, action", [("threat", "stand_by"), ("no_threat", "no_threat"), ("test", "report_test")]
)
def test_a_notice_to_the_authorities_is_not_published(officer, sample, action):
    warned(officer, action, sample)
    assert not CapMessage.objects.exists() and not issuing.unpublished()


def test_the_webhooks_carry_the_message_that_the_feed_has(officer, hooks, twilio):
    event = warned(officer)
    for action in (None, "retraction"):
        if action:
            decided(event, action, officer)
        send_due()
        received = hooks.taken()
        assert set(received) == {"siren", "radio", "cell"}
        for body in received.values():
            assert Cap(body["payload"]["cap"]).xml == published()[-1].xml
            assert body["payload"]["cap_url"].endswith(f"/cap/messages/{published()[-1]['identifier']}.xml")


def test_an_exercise_has_its_own_status_feed_and_words(officer, client):
    Country.objects.update(languages=["en", "es"])
    event = rehearsal("exercise")
    decided(event, "evacuate_all", officer)
    events.close(event, by=officer)
    alert, ended = published(EXERCISE_FEED)
    assert published() == []
    assert client.get(f"/cap/messages/{alert['identifier']}.xml").status_code == 404
    assert (alert["status"], ended["status"]) == ("Exercise", "Exercise")
    assert (ended["msgType"], ended["references"]) == ("Cancel", alert.reference)
    for name in ("event", "headline", "description", "instruction"):
        assert [each.split(".")[0] for each in alert.all(name)] == ["EXERCISE", "EJERCICIO"]
    assert "high ground" not in alert["instruction"]


def test_a_drill_is_published_as_an_exercise_and_never_renewed(officer, clock):
    event = rehearsal("drill")
    Event.objects.update(sop=Sop.F)
    decided(event, "drill", officer)
    clock.shift(timedelta(hours=3))
    issuing.sweep()
    [drill] = published(EXERCISE_FEED)
    assert (drill["status"], drill["responseType"]) == ("Exercise", "None")
    assert drill["headline"].startswith("DRILL.") and published() == []


def test_practice_is_never_published(officer):
    event = rehearsal("practice")
    decision = decided(event, "evacuate_all", officer)
    issuing.sweep()
    events.close(event, by=officer)
    assert not CapMessage.objects.exists() and decision.release.payload == {}


@pytest.mark.parametrize("code", TERRITORIES)
def test_a_countrys_outline_holds_its_own_forecast_points_and_no_neighbours(code):
    for ring in territory.outline(code):
        inside = {
            (other.code, point.name)
            for other in TERRITORIES.values()
            for point in other.points
            if territory._holds(ring, (point.longitude, point.latitude))
        }
        assert inside == {(code, point.name) for point in TERRITORIES[code].points}


def test_a_country_with_a_land_border_is_named_by_its_code_alone():
    assert territory.outline("HT") == territory.outline("SX") == []


def test_the_directors_outlying_cays_join_the_countrys_outline(officer, areas):
    VulnerableArea.objects.filter(name="East bay").update(outlying=True)
    warned(officer)
    assert len(published()[0].all("polygon")) == 2
