import pytest
from django.urls import reverse
from playwright.sync_api import expect

from adaptation import script_editing
from bulletins.territories import TERRITORIES
from contacts.country import name_and_zone
from contacts.models import Contact, Country, ScriptVersion
from contacts.script_texts import SCRIPTS
from contacts.scripts import script_book
from dispatch.sending import outbox
from dispatch.wording import sms
from logbook.models import Entry
from sop.models import Action
from tests.sop.helpers import arrive, confirm

SHORT, FULL = "RUN to high ground. {eta}", "Leave {areas} now."


def save(client, key="F", language="en", **typed):
    return client.post(reverse("adaptation:script", args=[key, language]), {"short": SHORT, "full": FULL} | typed)


@pytest.mark.parametrize("language", ["en", "es", "fr"])
@pytest.mark.parametrize("name", ["Barbados", "República Dominicana", "the longest", "the longest with room"])
def test_every_script_as_shipped_would_be_accepted(country, language, name):
    longest = max((name_and_zone(code)["name"] for code in TERRITORIES), key=len)
    names = {"the longest": longest, "the longest with room": longest[: SCRIPTS["heads_up"].longest_name[language]]}
    Country.objects.update(name=names.get(name, name))
    book = script_book()
    problems = {key: script_editing.preview(key, language, **book[key][language]).problems for key in SCRIPTS}
    assert {key: found for key, found in problems.items() if found} == {}


def test_a_new_wording_is_sent_in_its_language_only_and_as_previewed(client, officer, partners, twilio, clock):
    Contact.objects.filter(pk=partners["cell"].pk).update(language="fr")
    short = "Évacuez la côte, ça presse."
    assert save(client, language="fr", short=short).status_code == 302
    confirm(arrive("threat"), Action.EVACUATE_ALL, officer)
    outbox.send_due()
    sent, preview = twilio.texts(partners["cell"].mobile)[0].body, script_editing.preview("F", "fr", short, FULL)
    assert sent.startswith("Évacuez la cote, ca presse. http") and sms.length(sent) == preview.length
    assert twilio.texts(partners["radio"].mobile)[0].body.startswith("BROADCAST NOW")


def test_a_running_event_keeps_the_wording_that_it_began_with(client, officer, partners, twilio, clock):
    event = arrive("threat")
    assert save(client).status_code == 302
    confirm(event, Action.EVACUATE_ALL, officer)
    outbox.send_due()
    assert twilio.texts(partners["radio"].mobile)[0].body.startswith("BROADCAST NOW")


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"short": "Run to {hill}."}, "no placeholder called {hill}"),
        ({"full": "Run to { areas }."}, "A brace is out of place"),
        ({"short": "Run. " * 30}, "too long for one SMS"),
        ({"full": "Run. " * 300}, "too long for a call"),
        ({"short": ""}, "required"),
        ({"short": "Drill. Run."}, "cannot begin with DRILL"),
        ({"full": "Simulacro. Corra."}, "cannot begin with SIMULACRO"),
        ({"key": "I", "short": "DRILL. Relax."}, "must begin with the word DRILL"),
        ({"key": "J", "short": "Drilling ahead.", "full": "Drill. Relax."}, "must begin with the word DRILL"),
        ({"key": "I", "language": "es", "short": "DRILL. Calma.", "full": "Simulacro."}, "the word SIMULACRO"),
    ],
)
def test_refusals(client, typed, cause):
    assert cause in str(save(client, **typed).context["form"].errors)
    assert not ScriptVersion.objects.exists()


def test_the_limit_is_exactly_one_segment(country):
    room = sms.SEGMENT - script_editing.preview("F", "en", "a", FULL).length + 1
    assert not script_editing.preview("F", "en", "á" * room, FULL).problems
    assert "take out: 1." in script_editing.preview("F", "en", "a" * (room - 1) + "€", FULL).problems["short"][0]


def test_versions_are_kept_logged_and_can_be_brought_back(client):
    for short in ("First words.", "First words.", "Second words."):
        save(client, short=short)
    first, _second = ScriptVersion.objects.all()
    assert Entry.objects.filter(action="script.revised").count() == 2
    address = reverse("adaptation:script", args=["F", "en"])
    shown = [client.get(address, {"version": v}).context["form"]["short"].value() for v in ("", first.pk, "original")]
    assert shown == ["Second words.", "First words.", str(SCRIPTS["F"].short)]


def test_the_preview_follows_the_typing(director, page_for):
    page = page_for(director)
    page.goto("/directory/scripts/F/en/")
    field, preview = page.get_by_label("Short form"), page.locator("#preview")
    field.fill("Leave {country} by {boat}.")
    expect(preview).to_contain_text("There is no placeholder called {boat}.", timeout=60_000)
    expect(field).to_be_focused()
    field.fill("Go uphill in {country}.")
    expect(preview).to_contain_text("Go uphill in Barbados. http", timeout=60_000)
    expect(preview).to_contain_text("Fits one SMS")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#script-F")).to_contain_text("Go uphill in {country}.", timeout=60_000)


def test_saving_a_french_script_untouched_makes_no_version(client):
    assert save(client, language="fr", **script_book()["F"]["fr"]).status_code == 302
    assert not ScriptVersion.objects.exists()
