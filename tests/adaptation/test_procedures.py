import pytest
from django.urls import reverse

from adaptation import procedure_editing as editing
from adaptation.procedure_forms import RecommendationsForm
from contacts.models import Contact, Country
from sop.deciding.recommendation import recommend
from sop.models import Action, ProcedureVersion, Step
from sop.protocol import procedures
from tests.sop.helpers import arrive

STEPS, NEW_STEP = "/manual/procedures/A/", "/manual/procedures/A/new-step/"
RECOMMENDATIONS = "/manual/procedures/recommendations/"
FIELD_OF = {situation: field for field, situation in RecommendationsForm.SITUATIONS.items()}


def as_shown(client, address):
    return {field.name: field.value() for field in client.get(address).context["form"] if field.value() is not None}


def submit(client, address, **typed):
    return client.post(address, as_shown(client, address) | typed, follow=True)


def steps_of(event):
    return {step.number: step for step in Step.objects.filter(checklist__event=event)}


def test_rewording_reaches_new_events_and_not_a_running_one(client, clock):
    running = arrive("distant")
    page = submit(
        client, STEPS, text_devices="Sound the sirens of {country}.", minutes_devices=3, note="Our words"
    ).text
    assert "Sound the sirens of Barbados." in page and "Within 3 min" in page and "Our words" in page
    assert procedures.of(running) == editing.shipped()
    step = steps_of(arrive("threat"))["2"]
    assert step.text.startswith("Sound the sirens of") and step.target_minutes == 3


def test_saving_with_no_change_makes_no_version(client):
    assert "Saved." in submit(client, STEPS).text and "Saved." in submit(client, RECOMMENDATIONS).text
    assert not ProcedureVersion.objects.exists()


def test_own_steps_are_added_in_place_and_removed(client, clock):
    submit(client, NEW_STEP, text="Unlock the shelter.", after="devices", minutes=10)
    submit(client, NEW_STEP, text="Start the generator.", after="devices")
    own = [step for step in procedures.current().steps["A"] if editing.is_own("A", step)]
    assert [(step.number, step.branch) for step in own] == [("2+2", "alert"), ("2+1", "alert")]
    assert steps_of(arrive("threat"))["2+1"].text == "Unlock the shelter."
    submit(client, STEPS, **{f"remove_{step.key}": "on" for step in own})
    assert procedures.current() == editing.shipped()


def test_a_step_of_the_protocol_cannot_be_removed(client):
    submit(client, STEPS, remove_devices="on")
    assert procedures.current() == editing.shipped()


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"text_devices": "Tell {mayor}."}, "no placeholder called {mayor}"),
        ({"text_devices": "Tell {dmo."}, "A brace is out of place"),
        ({"text_devices": "{dmo}"}, "only placeholders"),
        ({"text_devices": " "}, "Step 2: This field is required"),
        ({"minutes_devices": 0}, "Target minutes for 2"),
    ],
)
def test_a_bad_step_is_refused_and_the_typing_kept(client, typed, cause):
    page = submit(client, STEPS, text_cell="Ring both networks.", **typed).text
    assert cause in page and "Ring both networks." in page
    assert not ProcedureVersion.objects.exists()


def test_the_recommendation_for_a_level_is_chosen(client, country, clock):
    page = submit(client, RECOMMENDATIONS, **{FIELD_OF["0.3-1m"]: "evacuate"}).text
    assert "warns fewer people" not in page
    assert recommend(arrive("minor"), country) == Action.EVACUATE_ALL


def test_a_milder_recommendation_is_saved_with_a_caution(client):
    page = submit(client, RECOMMENDATIONS, **{FIELD_OF[">3m"]: "stand_by"}).text
    assert "Waves over 3 m: “Stand by” warns fewer people" in page


@pytest.mark.parametrize("action", ["no_threat", ""])
def test_a_threat_cannot_be_left_with_nobody_notified(client, action):
    assert "nobody notified" in submit(client, RECOMMENDATIONS, **{FIELD_OF[">3m"]: action}).text
    assert not ProcedureVersion.objects.exists()


def test_a_page_opened_before_another_change_cannot_undo_it(client):
    stale = as_shown(client, STEPS)
    submit(client, STEPS, text_cell="Ring both networks.")
    assert "have changed since" in client.post(STEPS, stale | {"text_media": "Ring the studio."}).text
    assert ProcedureVersion.objects.count() == 1


def test_going_back_is_a_new_version_that_shows_what_it_changed(client):
    submit(client, STEPS, text_cell="Ring both networks.")
    client.post(reverse("adaptation:restore_procedures", args=[0]))
    assert procedures.current() == editing.shipped()
    (_newest, [change]), (first, _changes) = editing.history()
    assert (change.label, change.before) == ("SOP A, step 4", "Ring both networks.")
    assert (
        "Ring both networks."
        in client.post(reverse("adaptation:restore_procedures", args=[first.pk]), follow=True).text
    )
    assert procedures.current() == procedures.Procedures.load(first.content)


def test_a_country_with_no_defence_force_is_shown_no_step_for_one(client):
    assert "Tell the defence force: Defence Force." in client.get("/manual/procedures/").text
    Country.objects.update(defence_name="")
    Contact.objects.filter(role="defence").update(role="")
    assert "Tell the defence force" not in client.get("/manual/procedures/").text
