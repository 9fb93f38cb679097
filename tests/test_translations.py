"""The Spanish and French catalogues, and the product in those languages."""

import ast
import gettext
import io
import re
import shutil
from datetime import date
from xml.etree import ElementTree

import polib
import pytest
from django.core.management import call_command
from django.urls import reverse
from django.utils import translation
from django.utils.formats import date_format, number_format
from django.utils.html import escape

from accounts import first_run, tokens
from adaptation import script_editing
from bulletins.model import Mode
from contacts.country import create_country
from contacts.models import Contact, Country, Staff, VulnerableArea
from contacts.script_texts import SCRIPTS
from contacts.scripts import script_book
from dispatch.sending import outbox
from dispatch.wording import marking, sms
from logbook.models import Entry
from reports import sample_data
from sop.models import Action, Event
from tests.conftest import PASSWORD
from tests.dispatch.conftest import mail  # noqa: F401
from tests.dispatch.fixtures import twilio  # noqa: F401
from tests.publish.helpers import status_page
from tests.sop.helpers import arrive, clock, confirm  # noqa: F401
from tools import translations

each_language = pytest.mark.parametrize("language", ["es", "fr"])
MARKS = re.compile(r"%\(\w+\)[.\d]*[a-z]|%[%sd]|\{\w+\}|<[^>]+>")


def catalogue(language):
    return polib.pofile(translations.path_of(language))


def forms(entry):
    return list(entry.msgstr_plural.values()) or [entry.msgstr]


def say(language, english):
    """From the catalogue's file, so that a page left in English cannot agree with it."""
    translated = catalogue(language).find(english).msgstr if language != "en" else english
    assert translated and (language == "en" or translated != english)
    return translated


@pytest.fixture(scope="module")
def marked():
    if not shutil.which("xgettext"):
        pytest.skip("GNU gettext is not installed")
    return translations.marked_strings()


@each_language
def test_every_marked_string_is_translated(marked, language):
    missing = [entry.msgid for entry in translations.catalogue_of(language, marked).untranslated_entries()]
    assert len(marked) > 2000 and missing == [], "run `python -m tools.translations`, and fill in the empty entries"


def test_no_string_is_marked_where_gettext_cannot_find_it_such_as_in_an_f_string(marked):
    files = {name for entry in marked for name, _line in entry.occurrences if name.endswith(".py")}
    known = {entry.msgid for entry in marked}
    for name in files:
        for node in ast.walk(ast.parse((translations.ROOT / name).read_text("utf-8"))):
            match node:
                case ast.Call(func=ast.Name(id="_" | "gettext" | "gettext_lazy"), args=[ast.Constant(value=text)]):
                    assert text in known, name


@each_language
def test_the_compiled_catalogue_matches_its_source(language):
    source = translations.path_of(language)
    assert source.with_suffix(".mo").read_bytes() == catalogue(language).to_binary()
    with source.with_suffix(".mo").open("rb") as compiled:
        assert gettext.GNUTranslations(compiled).gettext("Sign out") == say(language, "Sign out")


@each_language
def test_placeholders_and_tags_agree_with_the_english(language):
    for entry in catalogue(language).translated_entries():
        english = entry.msgid_plural or entry.msgid
        for form in forms(entry):
            assert set(MARKS.findall(form)) <= set(MARKS.findall(english)), form
            assert form.count("%") <= english.count("%"), form
        assert sorted(MARKS.findall(forms(entry)[-1])) == sorted(MARKS.findall(english)), english


@each_language
def test_the_notice_that_stops_a_drill_names_its_word_and_fits_one_text(language):
    english = "The tsunami drill is STOPPED. Messages that do not begin with %(word)s are REAL: act on them."
    word = marking.word(Mode.DRILL, language)
    notice = say(language, english) % {"word": word}
    assert word in notice and not notice.upper().startswith(word)
    assert sms.length(sms.plain(notice)) <= sms.room(script_editing.USUAL_ADDRESS + "/a/" + "x" * 16)


@pytest.mark.parametrize(
    ("code", "name", "language"), [("DO", "República Dominicana", "es"), ("BL", "Saint-Barthélemy", "fr")]
)
def test_a_country_starts_in_its_own_language_with_scripts_that_fit(db, code, name, language):
    country, book = create_country(code), script_book()
    assert (country.name, country.fire_name) == (name, say(language, "Fire Service"))
    assert [key for key in SCRIPTS if script_editing.preview(key, language, **book[key][language]).problems] == []


def test_a_mixed_directory_is_warned_each_in_its_own_language(officer, client, twilio, mail, clock):  # noqa: F811
    leads = {"en": "EVACUATE", "es": "EVACUE", "fr": "ÉVACUEZ"}
    voices = {"en": "en-GB", "es": "es-MX", "fr": "fr-FR"}
    partners = {
        language: Contact.objects.create(
            attachment="A", organisation=language, language=language, mobile=f"+1246555010{n}", email=f"{n}@example.org"
        )
        for n, language in enumerate(leads)
    }
    confirm(arrive("threat"), Action.EVACUATE_ALL, officer)
    outbox.send_due()
    for language, partner in partners.items():
        opening = script_book()["evacuate_authorities"][language]["full"].partition("{")[0]
        assert language == "en" or not opening.startswith("Tsunami warning")
        (text,), (call,) = twilio.texts(partner.mobile), twilio.calls(partner.mobile)
        assert text.body.startswith(leads[language]) and re.search(r"\d\d:\d\d\. http", text.body)
        assert sms.plain(text.body) == text.body and sms.length(text.body) <= sms.SEGMENT
        spoken = list(ElementTree.fromstring(call.fields["Twiml"]).iter("Say"))
        assert {part.get("language") for part in spoken} == {voices[language]}
        assert opening.strip() in call.body and say(language, "Press 1 to acknowledge.") in call.body
        (letter,) = [message.get_content() for message in mail.messages if message["To"] == partner.email]
        assert letter.startswith(opening) and say(language, "Open this link to acknowledge:") in letter
        page = client.get(text.link, headers={"Accept-Language": "en" if language != "en" else "es"}).text
        assert f'lang="{language}"' in page and escape(opening) in page and say(language, "Acknowledge") in page


@each_language
def test_an_update_says_so_in_the_partners_language(officer, partners, twilio, clock, language):  # noqa: F811
    Contact.objects.update(language=language)
    event = arrive("threat")
    confirm(event, Action.CLEAR_BEACHES, officer, reason="A first look")
    outbox.send_due()
    confirm(event, Action.EVACUATE_ALL, officer, reason="A second look")
    outbox.send_due()
    for key in ("police", "radio", "coast_guard"):
        body = twilio.texts(partners[key].mobile)[-1].body
        assert body.startswith(sms.plain(say(language, "UPDATE:"))) and re.search(r"\d\d:\d\d\. http", body)


@each_language
def test_the_pages_the_report_and_the_manual(director, officer, partners, signed_in, clock, language):  # noqa: F811
    sample_data.create()
    drill = Event.objects.order_by("pk").last()
    ring = [[-59.63, 13.09], [-59.61, 13.09], [-59.61, 13.11], [-59.63, 13.09]]
    VulnerableArea.objects.create(name="Harbour", outline=[ring])
    confirm(arrive("threat"), Action.EVACUATE_ALL, officer)
    Staff.objects.update(language=language)
    pages = {
        reverse("sop:console"): "Bulletins and details",
        reverse("sop:events"): "Enter a bulletin",
        reverse("contacts:directory"): "Import and export",
        reverse("contacts:areas"): "Add a vulnerable area",
        reverse("contacts:roster"): "Add a shift",
        reverse("drills:calendar"): "The year at a glance",
        reverse("reports:dashboard"): "The last drill",
        reverse("reports:report", args=[drill.pk]): "Results by agency",
        reverse("operations:readiness"): "Last backup",
        reverse("adaptation:guide"): "Make it your own",
        reverse("adaptation:manual_on_screen"): "Start here",
    }
    client = signed_in(director)
    for address, english in pages.items():
        html = client.get(address).text
        assert say(language, english) in html.replace("&#x27;", "'"), address
        # A decimal comma in one of these is no longer a number to the browser.
        assert not re.findall(r' (?:[cdr]?[xy][12]?|r|width|height|value|max|viewBox|data-\w+)="[-\d ]*\d,\d', html)
    Country.objects.update(languages=["en", language])
    assert say(language, "Page updated:") in status_page(reverse("publish:status_in", args=[language]))


@each_language
def test_the_door_follows_the_browser_and_staff_choose_their_own(officer, client, signed_in, language):
    door = client.get(reverse("accounts:sign_in"), headers={"Accept-Language": f"{language}-XX,en;q=0.5"})
    assert say(language, "User name") in door.text.replace("&#x27;", "'")
    own = signed_in(officer)
    own.post(reverse("accounts:account"), {"name": officer.name, "mobile": officer.mobile, "language": language})
    assert say(language, "Test the alarm") in own.get("/", headers={"Accept-Language": "en"}).text


@pytest.mark.parametrize(
    ("language", "day", "magnitude"),
    [("en", "4 March 2027", "8.4"), ("es", "4 de marzo de 2027", "8.4"), ("fr", "4 mars 2027", "8,4")],
)
def test_dates_and_numbers(language, day, magnitude):
    with translation.override(language):
        assert (date_format(date(2027, 3, 4)), number_format(8.4, 1)) == (day, magnitude)


def test_june_and_july_can_be_told_apart_in_french():
    with translation.override("fr"):
        assert [date_format(date(2027, month, 4), "j M") for month in (6, 7)] == ["4 Juin", "4 Juil"]


@each_language
def test_the_first_run_page_follows_the_browser(db, client, language):
    page = client.get(first_run.link(""), headers={"Accept-Language": language})
    assert say(language, "Country or territory") in page.text


def test_what_set_up_commands_and_visitors_log_is_in_the_countrys_language(db, client):
    first_run.set_up("DO", "director", PASSWORD)
    tokens.issue("Monitor")
    call_command("reset_sign_in", "director", stdout=io.StringIO())
    for password in ("a guess", PASSWORD):
        client.post(
            reverse("accounts:sign_in"), {"username": "director", "password": password}, HTTP_ACCEPT_LANGUAGE="en"
        )
    expected = [
        ("Set up for %(country)s", {"country": "República Dominicana"}),
        ("Director's account “%(name)s” created", {"name": "director"}),
        ("API token “%(name)s” issued", {"name": "Monitor"}),
        ("Sign-in for %(name)s reset from the command line", {"name": "director"}),
        ("Sign-in failed for %(name)s: wrong password, or the account is switched off", {"name": "director"}),
        ("Signed in", {}),
    ]
    logged = Entry.objects.order_by("pk").values_list("summary", flat=True)
    assert list(logged) == [say("es", text) % values for text, values in expected]


def test_an_import_by_command_is_logged_in_the_countrys_language(db, tmp_path):
    create_country("DO")
    (tmp_path / "list.csv").write_text("attachment,organisation,email\nD,Radio,radio@example.org")
    call_command("import_contacts", tmp_path / "list.csv", stdout=io.StringIO())
    added = Entry.objects.get(action="contact.added")
    assert (added.actor, added.summary) == (say("es", "Command line"), say("es", "Added %(name)s") % {"name": "Radio"})
