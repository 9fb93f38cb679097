"""Added languages, from the Director's pages to the phone. The wording here is the tests' own, and no real language."""
# ruff: noqa: F811

import io
import re
from datetime import date
from xml.etree import ElementTree

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.db import DatabaseError
from django.urls import reverse
from django.utils import translation
from django.utils.formats import date_format
from django.utils.translation import gettext, ngettext

from adaptation import checks, guide, script_editing
from adaptation.languages import editing
from adaptation.languages.forms import field_name
from bulletins.model import Mode
from contacts import languages
from contacts.languages import loaded, phrases
from contacts.languages.catalogue import BORROWED, Catalogue
from contacts.models import Contact, Country, Language, SafePlace, VulnerableArea
from contacts.script_texts import SCRIPTS
from dispatch import web_push
from dispatch.models import Notification
from dispatch.releasing import own_phone
from dispatch.releasing.releases import Message, release
from dispatch.sending import outbox
from dispatch.whatsapp.wording import supplied
from dispatch.wording import marking, sms
from drills import messages as drill_messages
from drills.models import Drill
from logbook.models import Entry
from operations.readiness.check import State
from operations.readiness.languages import added_languages
from publish import issuing, memory
from publish.models import CapMessage, SiteSettings
from publish.statements import recording
from sop.models import Action, Event
from sop.telling.announcements import Addressees, announce
from tests.dispatch.conftest import mail  # noqa: F401
from tests.dispatch.fixtures import twilio  # noqa: F401
from tests.publish.helpers import Cap
from tests.sop.helpers import arrive, clock, confirm  # noqa: F401
from tests.support.forms import OpenForm

pytestmark = pytest.mark.usefixtures("clock")
SHORT, FULL = SCRIPTS["evacuate_authorities"].english()
DRILL = phrases.DRILL_WORDS["drill"]
ORDER = {
    SHORT: "KOURI {coasts}. {ALERT} {country}. {eta}",
    FULL: "Kouri kite {areas}. {Alert} {country} {arrival} {waves} {source}",
}
EVERY_SCRIPT = {form: f"Zo {form}" for script in SCRIPTS.values() for form in script.english()}
EVERYTHING = {key: f"Zo {key}" for keys in phrases.outward().values() for key in keys}
shipped_draft = phrases.draft_of


@pytest.fixture(autouse=True)
def drafts(monkeypatch):
    """In place of those that ship."""
    draft = {}
    monkeypatch.setattr(phrases, "draft_of", lambda code: draft)
    return draft


def add(director, code="ht", wording=ORDER, *, checked=True, **fields):
    language = Language(code=code, **{"name": f"Lang {code}", "fallback": "fr"} | fields)
    editing.save(language, director)
    editing.reword(language, wording, director)
    if checked:
        editing.mark_checked(language, director, editing.digest_of_drafts(language))
    return language


def partner(language, number=0, **fields):
    fields = {"attachment": "A", "organisation": f"Police {number}", "mobile": f"+1246555010{number}"} | fields
    return Contact.objects.create(language=language, **fields)


def said(code, english):
    with translation.override(code):
        return gettext(english)


def evacuate(by, event=None):
    confirm(event or arrive("threat"), Action.EVACUATE_ALL, by)
    outbox.send_due()


def voices(call):
    return {part.get("language") for part in ElementTree.fromstring(call.fields["Twiml"]).iter("Say")}


def page(name, *args):
    return reverse(f"adaptation:{name}", args=args)


def line():
    (check,) = added_languages()
    return check


def test_a_draft_is_used_only_once_it_is_checked(director, signed_in, drafts):
    drafts |= {"Send the note": "Konfime", DRILL: "egzèsis"}
    client = signed_in(director)
    answer = client.post(page("add_language"), {"code": "HT", "name": "Kreyòl", "fallback": "fr"})
    assert answer.url == page("language", "ht") and "ht" not in languages.names()
    assert said("ht", "Send the note") == said("fr", "Send the note") and marking.word(Mode.DRILL, "ht") == "EXERCICE"
    assert 'value="ht"' not in client.get(reverse("contacts:country")).text
    assert 'value="ht"' not in client.get(reverse("contacts:add_partner")).text
    shown = client.get(page("wording", "ht", "partner")).text
    assert "Konfime" in shown and "Model-written draft, not checked" in shown

    form = {"drafts": client.get(page("check_language", "ht")).context["form"]["drafts"].value()}
    assert "Tick the box" in client.post(page("check_language", "ht"), form).text
    client.post(page("check_language", "ht"), form | {"checked": "on"})
    assert (said("ht", "Send the note"), marking.word(Mode.DRILL, "ht")) == ("Konfime", "EGZÈSIS")
    assert Entry.objects.get(action="language.checked").actor == str(director)
    assert 'value="ht"' in client.get(reverse("contacts:country")).text
    assert 'value="ht"' in client.get(reverse("contacts:add_partner")).text


def test_a_later_releases_drafts_wait_for_their_own_check(director, drafts):
    drafts |= {"Send the note": "Konfime", "Need help": "Sekou"}
    language = add(director, wording={"Need help": "Anmwe"})
    seen = editing.digest_of_drafts(language)
    drafts |= {"Send the note": "Dakò", "Need help": "Ede", "Report back": "Rapòte"}
    loaded.follow("as after a restart")
    keys = ("Send the note", "Need help", "Report back")
    assert [said("ht", key) for key in keys] == ["Konfime", "Anmwe", said("fr", "Report back")]
    assert "not used until checked: 2." in line().finding
    with pytest.raises(ValidationError, match="have changed"):
        editing.mark_checked(language, director, seen)
    editing.mark_checked(language, director, editing.digest_of_drafts(language))
    assert [said("ht", key) for key in keys] == ["Dakò", "Anmwe", "Rapòte"]


@pytest.mark.parametrize(
    ("part", "english", "typed"),
    [
        *(
            ("messages", "First wave %(time)s.", typed)
            for typed in ("Vag.", "Vag %(lè)s %(time)s", "Vag %(time)d", "100% %(time)s", "%(time)s", "V %s %(time)s")
        ),
        ("messages", "Added: {zones}.", "Plis {zòn}."),
        *(("partner", "Send the note", typed) for typed in ("<b>Wi</b>", "Wi <script", "5% d", "Wi\x07", "Wi " * 40)),
        *(("words", DRILL, typed) for typed in ("(A", "de mo", "Kouri")),
        ("words", "Tsunami watch", "Tsunami " * 4),
    ],
)
def test_bad_wording_is_refused_and_kept_on_the_page(director, signed_in, part, english, typed):
    language = add(director)
    answer = signed_in(director).post(page("wording", "ht", part), {field_name(english): typed})
    assert list(answer.context["form"].errors) == [field_name(english)]
    assert answer.context["form"][field_name(english)].value() == typed
    language.refresh_from_db()
    assert language.own_wording == ORDER


def test_quotes_cannot_end_an_attribute_and_stored_rubbish_is_not_used(director):
    add(director, wording={"Send the note": 'l\'a "wi"'})
    assert said("ht", "Send the note") == "l’a “wi”"
    Language.objects.update(own_wording={"First wave %(time)s.": "%(x)s", DRILL: " "})
    loaded.follow("another")
    assert said("ht", "First wave %(time)s.") == said("fr", "First wave %(time)s.")
    assert marking.word(Mode.DRILL, "ht") == "EXERCICE"


def test_the_page_saves_only_what_was_changed_and_a_blank_goes_back_to_the_draft(director, signed_in, drafts):
    drafts |= {"Send the note": "Konfime", "Need help": "Sekou"}
    language, client = add(director, wording={}), signed_in(director)
    earlier = OpenForm(client, page("wording", "ht", "partner"))
    OpenForm(client, page("wording", "ht", "partner")).save(**{field_name("Need help"): "Anmwe"})
    earlier.save(**{field_name("Report back"): "Rapòte"})
    language.refresh_from_db()
    assert language.own_wording == {"Need help": "Anmwe", "Report back": "Rapòte"}
    OpenForm(client, page("wording", "ht", "partner")).save(**{field_name("Need help"): ""})
    assert said("ht", "Need help") == "Sekou"
    assert Entry.objects.filter(action="language.reworded").count() == 3


@pytest.mark.parametrize("code", ["", "e", "en", "ht", "../x", "pt_BRAZIL", "now"])
def test_a_bad_code_is_refused(director, signed_in, code):
    add(director)
    answer = signed_in(director).post(page("add_language"), {"code": code, "name": "Another", "fallback": "en"})
    assert list(answer.context["form"].errors) == ["code"]


def test_another_process_follows_when_it_next_reads_the_country(director, django_assert_num_queries, monkeypatch):
    add(director, wording={"Send the note": "Konfime"})
    Language.objects.update(own_wording={"Send the note": "Dakò"})
    Country.objects.update(wording_stamp="from elsewhere")
    with django_assert_num_queries(0):
        assert said("ht", "Send the note") == "Konfime"
    with monkeypatch.context() as patch:
        patch.setattr(Language.objects, "all", lambda: (_ for _ in ()).throw(DatabaseError()))
        Country.current()
        assert said("ht", "Send the note") == "Konfime"
    Country.current()
    assert said("ht", "Send the note") == "Dakò"
    with django_assert_num_queries(1):
        Country.current()


def test_a_text_is_in_the_partners_language_and_a_call_in_one_with_a_voice(director, client, twilio):
    order = {SHORT: "VLUCHT {coasts}. {ALERT} {country}. {eta}", FULL: ORDER[FULL].replace("Kouri", "Vlucht")}
    add(director, "nl", EVERY_SCRIPT | order)
    add(director, "ht")
    add(director, "pap-aw", spoken="nl")
    haitian, dutch, aruban = (partner(code, number) for number, code in enumerate(["ht", "nl", "pap-aw"]))
    evacuate(director)
    expected = [
        (haitian, "KOURI", "fr-FR", "Évacuez"),
        (dutch, "VLUCHT", "nl-NL", "Vlucht"),
        (aruban, "KOURI", "nl-NL", "Vlucht"),
    ]
    for who, lead, voice, heard in expected:
        (text,), (call,) = twilio.texts(who.mobile), twilio.calls(who.mobile)
        assert text.body.startswith(lead) and sms.plain(text.body) == text.body and len(text.body) <= sms.SEGMENT
        assert voices(call) == {voice} and heard in call.body and "kouri" not in call.body.lower()
        assert f'<html lang="{who.language}">' in client.get(text.link).text


def test_the_check_page_says_what_is_empty_and_what_follows(director, signed_in, drafts):
    add(director, "de", {"Need help": "Hilfe", "Report back": "Melden"}, checked=False, fallback="en", spoken="es")
    client, total = signed_in(director), len(EVERYTHING)
    shown = client.get(page("check_language", "de")).text
    assert f"Strings with no wording: {total - 2} of {total}. Texts, e-mails and pages have those in English." in shown
    assert f"{len(SCRIPTS)} of {len(SCRIPTS)}. Calls are spoken in Español." in shown and "A CAP message" in shown
    drafts |= EVERY_SCRIPT
    shown = client.get(page("check_language", "de")).text
    assert "Scripts with no" not in shown and "voice reads any such string" in shown
    drafts |= shipped_draft("nl")
    assert "with no wording" not in client.get(page("check_language", "de")).text


def test_calls_are_in_the_language_picked_for_them_until_every_script_is_worded(director, signed_in, twilio):
    last = SCRIPTS["retraction"].english()
    add(director, "de", {key: text for key, text in EVERY_SCRIPT.items() if key not in last}, fallback="en")
    add(director, "pap", spoken="de")
    client, who = signed_in(director), partner("de")
    OpenForm(client, page("change_language", "de")).save(spoken="es")
    evacuate(director)
    (text,), (call,) = twilio.texts(who.mobile), twilio.calls(who.mobile)
    assert text.body.startswith("Zo ") and voices(call) == {"es-MX"}
    assert "EVACUE toda" in call.body and "Zo " not in call.body and languages.spoken_for("pap") == "fr"
    assert "Español, until all its scripts" in client.get(page("language", "de")).text
    assert "are in Español until" in line().finding
    script_editing.revise("retraction", "de", "Fehlalarm.", "Es war ein Fehlalarm.", director)
    assert "Calls to" not in line().finding and [*map(languages.spoken_for, ["de", "pap"])] == ["de", "de"]


def newest_cap():
    return Cap(CapMessage.objects.last().xml)


@pytest.mark.parametrize(
    ("lacking", "chosen", "written"),
    [
        ("Need help", ["de", "en"], ["de", "en"]),
        (SCRIPTS["F"].english()[1], ["de", "es", "en"], ["en", "es"]),
        ("%(Alert)s for %(country)s: leave all coasts now", ["en", "de"], ["en"]),
        ("Go to high ground now.", ["de"], ["en"]),
    ],
    ids=["nothing that it needs", "script", "headline", "cell text"],
)
def test_cap_never_labels_the_fallbacks_words_as_an_added_language(director, drafts, lacking, chosen, written):
    drafts |= {key: text for key, text in shipped_draft("nl").items() if key != lacking}
    add(director, "de", {}, fallback="en")
    Country.objects.update(languages=chosen)
    confirm(arrive("threat"), Action.EVACUATE_ALL, director)
    cap = newest_cap()
    assert cap.all("language") == written and BORROWED not in cap.xml.decode()
    assert ("Verlaat" in cap.xml.decode()) == ("de" in written)
    assert {address.split("/")[-2] for address in cap.all("web")} <= set(chosen)


@pytest.mark.parametrize("lacks_the_warning", [False, True])
def test_cap_has_every_level_in_a_language_or_none(director, drafts, lacks_the_warning):
    lacking = SCRIPTS["F"].english() if lacks_the_warning else ()
    drafts |= {key: text for key, text in shipped_draft("ht").items() if key not in lacking}
    add(director, wording={})
    Country.objects.update(languages=["ht"])
    event, zone = arrive("threat"), VulnerableArea.objects.create(name="Bay")
    confirm(event, Action.CLEAR_BEACHES, director, reason="A test")
    assert newest_cap().all("language") == ["ht"]
    confirm(event, Action.EVACUATE_AREAS, director, reason="A test", area_ids=[zone.pk])
    assert newest_cap().all("language") == ["fr" if lacks_the_warning else "ht"] * 2
    confirm(event, Action.ALL_CLEAR, director, reason="A test")
    assert set(newest_cap().all("language")) == {"ht"}


def test_a_text_that_gsm_cannot_carry_goes_in_the_fallback(director, client, twilio):
    wording = {SHORT: "إخلاء {coasts} {ALERT} {country} {eta}", FULL: ORDER[FULL] + " إخلاء", DRILL: "تمرين"}
    add(director, "ar", EVERY_SCRIPT | wording, right_to_left=True, fallback="en")
    who = partner("ar")
    evacuate(director)
    (text,), (call,) = twilio.texts(who.mobile), twilio.calls(who.mobile)
    assert text.body.startswith("EVACUATE all coasts now.") and voices(call) == {"arb"}
    shown = client.get(text.link).text
    assert '<html lang="ar" dir="rtl">' in shown and "إخلاء" in shown
    assert marking.marked("x", Mode.DRILL, "ar") == "تمرين. x"


@pytest.mark.parametrize(
    ("wording", "written"), [({DRILL: "Egzèsis"}, "EGZESIS"), ({}, "EXERCICE"), ({DRILL: "تمرين"}, "EXERCICE")]
)
def test_a_drill_begins_with_its_word_on_every_channel(director, twilio, wording, written):
    add(director, wording=wording)
    who = partner("ht")
    drill = Drill(pk=1, mode=Mode.DRILL)
    drill_messages.tell(drill, [who], purpose="notice", title="Title", text="Words")
    outbox.send_due()
    assert twilio.texts(who.mobile)[0].body.startswith(f"{written}. Words")
    stand_in = Notification.objects.get().as_sent_by("voice")
    assert (stand_in.language, stand_in.full) == ("fr", "EXERCICE. Words")


def test_a_language_added_during_an_event_has_its_scripts_and_a_withdrawn_one_falls_back(director, twilio):
    event = arrive("threat")
    language, who = add(director, wording=ORDER | {DRILL: "EGZÈSIS"}), partner("ht")
    Country.objects.update(languages=["ht", "en"])
    confirm(event, Action.EVACUATE_ALL, director)
    queued = Message(partner("ht", 1), "Mo", "Mo", "ht")
    release(key="k", topic="t", mode=Mode.PRACTICE, purpose="p", title="T", messages=[queued])
    editing.withdraw(language, director)
    outbox.send_due()
    assert twilio.texts(who.mobile)[0].body.startswith("KOURI") and marking.word(Mode.DRILL, "ht") == "EGZÈSIS"
    assert Country.current().languages == ["fr", "en"] and "ht" not in languages.names()
    confirm(event, Action.ALL_CLEAR, director, reason="It is over")
    assert Notification.objects.filter(contact=who).last().language == "fr"
    assert line().state == State.WARNING and "who now get Français: 2." in line().finding


def test_a_script_that_is_first_worded_during_an_event_is_used(director, twilio):
    language, who = add(director, wording={}), partner("ht")
    event = arrive("threat")
    editing.reword(language, ORDER, director)
    evacuate(director, event)
    assert twilio.texts(who.mobile)[0].body.startswith("KOURI")


def test_a_script_with_no_wording_is_the_directors_own_in_the_fallback(director, signed_in, twilio):
    add(director, wording={})
    who = partner("ht")
    script_editing.revise("evacuate_authorities", "fr", "PARTEZ. {eta}", "Partez vite.", director)
    evacuate(director)
    assert twilio.texts(who.mobile)[0].body.startswith("PARTEZ.")
    before = line().finding
    form = {"short": "KOURI. {eta}", "full": "Kouri vit."}
    assert signed_in(director).post(page("script", "evacuate_authorities", "ht"), form).status_code == 302
    total = sum(map(len, phrases.outward().values()))
    assert f"Français: {total}." in before and f"Français: {total - 2}." in line().finding


def test_the_staff_and_the_log_keep_their_language_when_the_main_one_is_added(
    director, officer, signed_in, client, twilio
):
    add(
        director,
        "pap",
        ORDER | {"March": "mart", "Evacuate all coasts": "Kouri tout kote"},
        fallback="es",
        name="Papiamentu",
    )
    Country.objects.update(languages=["pap"])
    who = partner("")
    evacuate(director)
    issuing.sweep()
    assert twilio.texts(who.mobile)[0].body.startswith("KOURI")
    assert set(Notification.objects.exclude(staff=None).values_list("language", flat=True)) == {"es"}
    assert not Entry.objects.filter(summary__icontains="kouri").exists()
    assert '<html lang="es"' in signed_in(officer).get("/").text
    assert "<language>es</language>" in CapMessage.objects.get().xml
    memory.held.forget()
    assert '<html lang="pap">' in (shown := client.get("/status/pap/").text) and "4 mart 2027" in shown


def test_dates_and_plurals(director):
    wording = {"March": "maart", "%(count)d zone": "%(count)d gebied", "%(count)d zones": "%(count)d gebieden"}
    add(director, "nl", wording)
    with translation.override("nl"):
        assert [date_format(date(2027, 3, 4), each) for each in ("DATE_FORMAT", "j M")] == ["4 maart 2027", "4 Maart"]
        assert date_format(date(2027, 4, 4)) == "4 avril 2027"  # not Django's own Dutch, which nobody has checked
        assert [ngettext("%(count)d zone", "%(count)d zones", n) % {"count": n} for n in (1, 2)] == [
            "1 gebied",
            "2 gebieden",
        ]


def test_a_sheet_may_name_a_language_that_has_been_checked(director, tmp_path):
    add(director, name="Kreyòl")
    add(director, "nl", checked=False)
    sheet = tmp_path / "list.csv"
    sheet.write_text("attachment,organisation,email,language\nD,Radio,radio@example.org,kreyol")
    call_command("import_contacts", sheet, stdout=io.StringIO())
    assert Contact.objects.get().language == "ht"
    sheet.write_text("attachment,organisation,email,language\nD,Radio,radio@example.org,nl")
    with pytest.raises(CommandError):
        call_command("import_contacts", sheet, stdout=io.StringIO(), stderr=io.StringIO())
    assert Contact.objects.get().language == "ht"


def test_the_test_button_texts_and_rings_the_director(director, signed_in, twilio):
    english = "TEST of the warning system. This is only a test. Please acknowledge it."
    language, client = add(director, "pap", {english: "TEST. Ta un prueba."}, checked=False), signed_in(director)
    assert client.post(page("test_language", "pap")).url == page("language", "pap")
    editing.mark_checked(language, director, editing.digest_of_drafts(language))
    client.post(page("test_language", "pap"), {"again": "1"})
    outbox.send_due()
    (text,), (call,) = twilio.texts(director.mobile), twilio.calls(director.mobile)
    assert text.body.startswith("TEST. Ta un prueba.") and said("fr", english) in call.body


@pytest.mark.parametrize(
    ("territory", "offered"),
    [("HT", "Kreyòl"), ("CW", "Nederlands, Papiamentu"), ("BQ-SA", "Nederlands"), ("BR", "Português")],
)
def test_a_territory_is_offered_its_own_languages(country, territory, offered):
    assert "languages" not in [task.key for task in guide.tasks(country)]
    Country.objects.update(code=territory)
    (task,) = [task for task in guide.tasks(Country.current()) if task.key == "languages"]
    assert line().state == State.OFF and line().finding.endswith(f": {offered}.") and task.lacking == [line().finding]


def test_every_page_opens_and_one_never_used_can_be_removed(director, signed_in, drafts):
    drafts |= ORDER
    add(director, wording={}, checked=False)
    client = signed_in(director)
    names = ("language", "change_language", "check_language", "withdraw_language")
    pages = [
        page("languages"),
        *(page(name, "ht") for name in names),
        *(page("wording", "ht", each) for each in phrases.PARTS),
    ]
    assert {client.get(address).status_code for address in pages} == {200}
    assert "KOURI" in client.get(page("script", "evacuate_authorities", "ht")).text
    client.post(page("withdraw_language", "ht"))
    assert not Language.objects.exists() and "ht" not in languages.every_name()


def test_all_that_partners_and_the_public_read_is_in_the_list(
    director, partners, client, twilio, mail, clock, monkeypatch
):
    """`tools/outward.py` names the places. This finds one that it lacks."""
    add(director, "nl", {})
    Country.objects.update(languages=["en", "nl"])
    Contact.objects.update(language="nl", email="desk@example.org")
    ring = [[-59.63, 13.09], [-59.61, 13.09], [-59.61, 13.11], [-59.63, 13.09]]
    zone = VulnerableArea.objects.create(name="Harbour", outline=[ring], population=900)
    for kind in SafePlace.Kind:
        SafePlace.objects.create(zone=zone, kind=kind, name=kind, directions="Uphill")
    SiteSettings.objects.create(shows_zones=True)
    web_push.set_on(True)
    VulnerableArea.objects.create(name="Bay")
    asked = set()
    for name in ("gettext", "ngettext"):
        usual = getattr(Catalogue, name)
        monkeypatch.setattr(
            Catalogue, name, lambda self, text, *more, usual=usual: asked.add(text) or usual(self, text, *more)
        )

    def read_everything():
        outbox.send_due()
        issuing.sweep()
        recording.record_new()
        memory.held.forget()
        status = client.get("/status/nl/").text
        links = set(re.findall(r'href="(/status/[^"#]*nl/[^"#]*)', status))
        for address in [*links, *(row.path for row in Notification.objects.filter(language="nl").order_by("-pk")[:8])]:
            assert client.get(address).status_code == 200

    checks.ask_now(partners["police"], director)
    read_everything()
    event = arrive("threat")
    for action, more in [
        (Action.STAND_BY, {}),
        (Action.WATCH, {}),
        (Action.EVACUATE_AREAS, {"area_ids": [zone.pk], "message": "Use the hill road"}),
        (Action.EVACUATE_ALL, {}),
        (Action.CLEAR_BEACHES, {}),
        (Action.ALL_CLEAR, {}),
    ]:
        confirm(event, action, director, reason="A test", **more)
        read_everything()
    client.post(Notification.objects.filter(language="nl").last().path, {"report": "need_help"}, follow=True)
    announce("Keep the road clear", Addressees(public=True), by=director, key="k")
    read_everything()
    for sample, actions in [
        ("distant", [Action.WATCH, Action.CANCEL]),
        ("threat", [Action.EVACUATE_ALL, Action.RETRACTION]),
        ("exercise", [Action.EVACUATE_ALL]),
    ]:
        Event.objects.update(state="closed")
        clock.shift(86400)
        event = arrive(sample)
        for action in actions:
            confirm(event, action, director, reason="A test")
            read_everything()
    own_phone.send_test(director, mobile=director.mobile, email="", ring=True, language="nl")
    supplied("drill", "nl")
    read_everything()
    listed = {key for keys in phrases.outward().values() for key in keys}
    assert len(asked) > 150
    assert sorted(asked - listed - {month[:3].lower() for month in phrases.MONTHS}) == []
