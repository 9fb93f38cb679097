import json
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from contacts import directory
from contacts.forms.directory import ContactForm
from contacts.models import Contact, Country
from dispatch import restore
from dispatch.channels import http
from dispatch.console import health, stalls
from dispatch.models import AccountFault, Delivery, RouteState, WhatsAppSettings, WhatsAppTemplate
from dispatch.sending import delivery_reports, outbox
from dispatch.whatsapp import templates, wording
from logbook.models import Entry
from operations.readiness.whatsapp import whatsapp
from tests.dispatch.conftest import FULL, SHORT, in_detail, row, send, statuses, warn, words
from tests.dispatch.fixtures import PUBLIC_URL, post_in_process
from tests.sop.helpers import arrive, clock, confirm  # noqa: F401

SENDER = "+12465550198"
PAGE = "/channels/whatsapp/"


@pytest.fixture
def office(twilio, country, director, signed_in):
    """The Director, who has switched WhatsApp on in a country of two languages."""
    Country.objects.update(languages=["en", "es"])
    client = signed_in(director)
    assert client.post(PAGE, {"is_on": "on", "sender": f"whatsapp:{SENDER}"}).status_code == 302
    return client


@pytest.fixture
def agreed(office, fire):
    """A partner who has agreed, with every template approved."""
    office.post(PAGE + "make/")
    fire.whatsapp = fire.mobile
    fire.save()
    return fire


def at_twilio(twilio, kind="live", language="en"):
    return twilio.contents.templates[WhatsAppTemplate.objects.get(kind=kind, language=language).sid]


def its_delivery(made):
    return Delivery.objects.get(notification__release=made, channel="whatsapp")


def readiness():
    return next(whatsapp())


def test_it_goes_beside_the_text_to_those_who_agreed_with_every_variable(twilio, agreed, police):
    made = send(agreed, police)
    [message], own = twilio.whatsapps(), row(made, agreed)
    assert (message.fields["To"], message.fields["From"]) == (f"whatsapp:{agreed.mobile}", f"whatsapp:{SENDER}")
    assert json.loads(message.fields["ContentVariables"]).keys() == at_twilio(twilio).samples.keys()
    assert message.body.startswith(f"Tsunami focal point: {FULL}") and message.link == PUBLIC_URL + own.path
    assert f"{made.released_at.astimezone(Country.current().zone):%H:%M}" in message.body
    assert len(twilio.texts()) == len(twilio.calls()) == 2


def test_it_takes_no_connection_of_the_texts(twilio, agreed):
    texts_pool = http._pool("", "").connection_from_url(twilio.url)
    before = texts_pool.num_requests
    warn(agreed)
    outbox.begin()
    outbox.send_extras()
    assert (len(twilio.whatsapps()), texts_pool.num_requests) == (1, before)


@pytest.mark.parametrize("change", ["switched off", "new mobile", "restored"])
def test_what_is_waiting_does_not_go_after(twilio, agreed, director, change):
    twilio.errors[f"whatsapp:{agreed.mobile}"] = 20503
    made = send(agreed)
    twilio.errors.clear()
    Delivery.objects.exclude(due_at=None).update(due_at=timezone.now())
    if change == "switched off":
        WhatsAppSettings.objects.update(is_on=False)
    elif change == "new mobile":
        agreed.mobile = "+12465550112"
        directory.save_contact(agreed, director)
    else:
        restore.never_resend()
    outbox.send_due()
    assert (statuses(made, "whatsapp"), twilio.whatsapps()) == (["withdrawn"], [])


@pytest.mark.parametrize(
    ("mode", "language", "start"),
    [
        ("drill", "en", "DRILL. "),
        ("exercise", "en", "EXERCISE. "),
        ("drill", "es", "SIMULACRO. "),
        ("test", "en", "Tsunami"),
    ],
)
def test_each_mode_has_its_own_template(twilio, agreed, mode, language, start):
    send(agreed, mode=mode, language=language)
    assert twilio.whatsapps()[0].body.startswith(start)


@pytest.mark.parametrize("mode", ["live", "drill"])
def test_no_message_falls_back_to_another_kind(twilio, agreed, mode):
    WhatsAppTemplate.objects.filter(kind=mode).update(state="rejected")
    made = send(agreed, mode=mode)
    assert (twilio.whatsapps(), statuses(made, "sms")) == ([], ["sent"])
    assert "No WhatsApp template for this kind of message is approved." in in_detail()
    assert "Nothing can be sent for" in readiness().finding


def test_a_paused_template_is_noticed_and_another_language_stands_in(twilio, agreed):
    at_twilio(twilio, language="es").status = "paused"
    assert "has paused it. (63041)" in its_delivery(send(agreed, language="es")).error
    templates.check_when_due()
    send(agreed, language="es", short="Evacúe.", full="Evacúe ya.")
    assert twilio.whatsapps()[0].body.startswith("Tsunami focal point: Evacúe ya.")


@pytest.mark.parametrize(
    ("short", "shown"),
    [
        ("Go\n\nnow\t!      Up\x07hill", "Go now ! Up hill"),
        ("", "-"),
        ("~do not~ go *now* {{3}}", "\N{TILDE OPERATOR}do not~ go \N{ASTERISK OPERATOR}now* { {3} }"),
        ("word " * 400, "word " * 119 + "word…"),
    ],
)
def test_values_are_cleaned_and_stay_text(twilio, agreed, short, shown):
    send(agreed, short=short, full=short)
    assert twilio.whatsapps()[0].body.splitlines()[0] == f"Tsunami focal point: {shown}"


@pytest.mark.parametrize(
    ("full", "shown"), [("x" * 600, "x" * 600), ("x" * 601, SHORT), ("Go.", SHORT)], ids=["fits", "too long", "shorter"]
)
def test_it_carries_the_fullest_form_that_fits_whole(twilio, agreed, full, shown):
    send(agreed, full=full)
    assert twilio.whatsapps()[0].body.splitlines()[0] == f"Tsunami focal point: {shown}"


@pytest.mark.usefixtures("clock")
@pytest.mark.parametrize(("times", "lead"), [(2, "Tsunami warning for"), (7, "EVACUATE all coasts now.")])
def test_it_has_the_officers_words_where_the_text_points_to_the_link(twilio, agreed, director, times, lead):
    own = " ".join(["The bridge is shut, so use the hill road."] * times)
    Contact.objects.filter(pk=agreed.pk).update(attachment="A")
    confirm(arrive("threat"), "evacuate_all", director, message=own)
    outbox.send_due()
    assert "See link." in twilio.texts(agreed.mobile)[-1].body
    body = twilio.whatsapps()[-1].body
    assert body.startswith(f"Tsunami focal point: {lead}") and own in body and "See link" not in body


def test_with_no_public_address_no_sample_stands_in_for_the_link(twilio, agreed, settings):
    settings.TWFP_PUBLIC_URL = ""
    send(agreed)
    assert "sample" not in twilio.whatsapps()[0].body and "no public address" in readiness().finding


def test_the_button_acknowledges_its_own_release_only(twilio, agreed):
    first, second = send(agreed), send(agreed, supersedes=False)
    twilio.press(PUBLIC_URL, twilio.whatsapps()[0])
    assert (row(first, agreed).acknowledged_via, row(first, agreed).note) == ("whatsapp", "")
    assert row(second, agreed).acknowledged_at is None


def test_the_button_works_by_its_payload_or_its_sid_alone(twilio, agreed):
    first, second = send(agreed), send(agreed, supersedes=False)
    one, other = twilio.whatsapps()
    one.sid, other.filled = "MM" + "1" * 32, ("", "Acknowledge", "fixed")
    for message in (one, other):
        twilio.press(PUBLIC_URL, message)
    assert row(first, agreed).acknowledged_at and row(second, agreed).acknowledged_at


def test_a_press_that_is_unsigned_forwarded_unknown_or_old_acknowledges_nothing(twilio, agreed, police, time_machine):
    police.whatsapp = police.mobile
    police.save()
    made = send(agreed, police)
    [message], sender = twilio.whatsapps(agreed.mobile), f"whatsapp:{agreed.mobile}"
    unsigned = {"From": sender, "ButtonPayload": message.filled[2]}
    assert post_in_process(PUBLIC_URL + "/twilio/reply", unsigned, {})[0] == 403
    twilio.press(PUBLIC_URL, message, sender=police.mobile)
    twilio.reply(PUBLIC_URL, sender, "Acknowledge", ButtonText="Acknowledge", ButtonPayload="other")
    time_machine.move_to(timezone.now() + timedelta(days=8))
    twilio.press(PUBLIC_URL, message)
    assert not made.notifications.exclude(acknowledged_at=None, note="").exists()


@pytest.mark.parametrize(
    ("text", "via", "note"), [("OK", "whatsapp", ""), ("I'm driving", "", "I'm driving"), ("ok?", "", "ok?")]
)
def test_a_typed_reply_follows_the_rules_of_a_text(twilio, agreed, text, via, note):
    made = send(agreed)
    twilio.reply(PUBLIC_URL, f"whatsapp:{agreed.mobile}", text)
    assert (row(made, agreed).acknowledged_via, row(made, agreed).note) == (via, note)


def test_a_reply_that_quotes_a_message_answers_that_one(twilio, agreed):
    first, second = send(agreed), send(agreed, supersedes=False)
    twilio.report(twilio.whatsapps()[1], "delivered")
    twilio.reply(PUBLIC_URL, f"whatsapp:{agreed.mobile}", "yes", OriginalRepliedMessageSid=twilio.whatsapps()[0].sid)
    assert row(first, agreed).acknowledged_at and not row(second, agreed).acknowledged_at


@pytest.mark.parametrize("order", ["sent delivered read", "read delivered sent", "read failed", "delivered read read"])
def test_read_is_shown_and_is_no_acknowledgement(twilio, agreed, later, order):
    made = send(agreed)
    for word in order.split():
        twilio.report(twilio.whatsapps()[0], word)
    assert "WhatsApp: read" in in_detail() and its_delivery(made).status == "delivered"
    assert (row(made, agreed).acknowledged_at, row(made, agreed).delivered_at) == (None, None)
    later(60)
    assert (len(twilio.texts()), len(twilio.whatsapps())) == (2, 1)


def test_with_no_callback_its_own_job_asks(twilio, agreed, later):
    made = send(agreed)
    twilio.whatsapps()[0].status = "read"
    later(31)
    delivery_reports.poll()
    assert its_delivery(made).status == "sent"
    delivery_reports.poll_whatsapp()
    assert its_delivery(made).read_at


@pytest.mark.parametrize("is_late", [False, True])
@pytest.mark.parametrize(
    ("code", "plain"),
    [
        (63003, "not on WhatsApp"),
        (63024, "not on WhatsApp"),
        (63016, "has not approved the template"),
        (63018, "limit for the day"),
        (21656, "refused the words"),
        (30002, "suspended"),
    ],
)
def test_errors_get_plain_words_and_leave_the_texts_alone(twilio, agreed, code, plain, is_late):
    twilio.errors = {} if is_late else {f"whatsapp:{agreed.mobile}": code}
    made = send(agreed)
    if is_late:
        twilio.report(twilio.whatsapps()[0], "undelivered", code)
    assert plain in its_delivery(made).error and plain in in_detail()
    agreed.refresh_from_db()
    assert not (row(made, agreed).needs_officer or agreed.failure or AccountFault.objects.exists())
    assert not (RouteState.objects.get(name="twilio").failed_at or RouteState.objects.get(name="sms").free_at)
    assert [*health.notices(), *stalls.notices()] == []


def test_its_delivery_clears_no_fault_of_the_texts(twilio, agreed):
    twilio.errors[agreed.mobile] = 21608
    made = send(agreed)
    twilio.report(twilio.whatsapps()[0], "delivered")
    assert row(made, agreed).needs_officer and AccountFault.objects.filter(channel="sms").exists()


@pytest.mark.parametrize("language", ["en", "es", "fr"])
@pytest.mark.parametrize("kind", WhatsAppTemplate.Kind.values)
def test_the_supplied_wording_is_fit_and_uncut(kind, language):
    supplied = wording.supplied(kind, language)
    assert wording.flaw(kind, language, supplied.types) == ""
    assert len(supplied.button) < 20 and len(supplied.body) < 280
    assert (supplied.body == wording.supplied(kind, "en").body) == (language == "en")


@pytest.mark.parametrize("status", ["pending", "rejected", "paused", "disabled"])
def test_the_job_watches_approval(twilio, agreed, time_machine, status):
    send(agreed)
    twilio.report(twilio.whatsapps()[0], "delivered")
    assert readiness().state == "good"
    at_twilio(twilio, "drill", "es").status = status
    templates.check_when_due()
    assert readiness().state == "good"
    time_machine.move_to(timezone.now() + timedelta(minutes=11))
    templates.check_when_due()
    assert readiness().state == "warning" and f"Drills, Español: {status}" in readiness().finding
    assert Entry.objects.filter(action="whatsapp.template_checked", detail__state=status).count() == 1


def test_while_twilio_is_away_the_last_answer_stands_with_its_age(twilio, agreed, time_machine):
    twilio.go_down()
    time_machine.move_to(timezone.now() + timedelta(hours=3, seconds=30))
    templates.check_when_due()
    assert "approved: 6 of 6" in readiness().finding and "3\xa0hours ago" in readiness().finding
    assert readiness().state == "warning" and not RouteState.objects.exists()


def test_off_it_asks_and_sends_nothing(twilio, agreed):
    WhatsAppSettings.objects.update(is_on=False)
    WhatsAppTemplate.objects.update(asked_at=None)
    templates.check_when_due()
    assert statuses(send(agreed), "whatsapp") == [] and readiness().state == "off"
    assert not WhatsAppTemplate.objects.exclude(asked_at=None).exists()


def test_a_refused_language_holds_up_no_other_and_is_not_created_twice(twilio, office):
    twilio.contents.unknown_languages = {"en"}
    page = words(office.post(PAGE + "make/", follow=True))
    assert "Twilio did not take the template (Drills, English)" in page and "approved: 3 of 6" in page
    twilio.contents.unknown_languages = set()
    assert "approved: 6 of 6" in words(office.post(PAGE + "make/", follow=True))
    assert len(twilio.contents.templates) == 6


@pytest.mark.parametrize(
    ("slot", "made_as", "edit", "shown"),
    [
        ("live_en", "live", ("Tsunami focal point", "Met Office"), "Approved"),
        ("live_en", "drill", ("", ""), "no real message may use it"),
        ("drill_en", "live", ("", ""), "It must begin with DRILL."),
        ("drill_en", "exercise", ("", ""), "It must begin with DRILL."),
        ("live_en", "live", ("{{2}}", "{{5}}"), "variables 1, 2 and 3"),
        ("live_en", "live", ("twilio/quick-reply", "twilio/text"), "quick reply with one button"),
    ],
)
def test_a_template_made_by_hand_is_read_before_it_is_used(twilio, office, slot, made_as, edit, shown):
    supplied = wording.supplied(made_as, "en")
    by_hand = twilio.contents.add("en", supplied.samples, json.loads(json.dumps(supplied.types).replace(*edit)))
    by_hand.status = "approved"
    assert shown in words(office.post(f"{PAGE}templates/{slot}/", {"sid": by_hand.sid}, follow=True))
    assert (WhatsAppTemplate.objects.get().state == "approved") == (shown == "Approved")


def test_bad_entries_are_refused_in_plain_words(twilio, agreed, office):
    address = PAGE + "templates/live_en/"
    assert "{{1}}" in words(office.get(address))
    assert "HX followed by" in words(office.post(address, {"sid": "SM1"}))
    assert "already in use" in words(office.post(address, {"sid": at_twilio(twilio, "drill").sid}))
    assert "Not in the Twilio account" in words(office.post(address, {"sid": "HX" + "a" * 32}, follow=True))
    assert "Fill this in too." in words(office.post(PAGE, {"is_on": "on", "sender": ""}))
    assert office.get(PAGE + "templates/live_xx/").status_code == 404


def test_the_test_button_goes_by_whatsapp_alone_and_shows_the_way_back(twilio, agreed, office):
    address = reverse("dispatch:whatsapp_test")
    office.post(address, {"mobile": "+1 246 555 0177", "language": "es"})
    outbox.send_due()
    [message] = twilio.items
    assert message.to == "+12465550177" and "PRUEBA" in message.body
    twilio.press(PUBLIC_URL, message)
    assert "by WhatsApp" in words(office.get(address)).partition("Result")[2]


def test_the_partners_form_ties_the_agreement_to_a_mobile(fire):
    details = {"attachment": "A", "organisation": "Fire Service", "radio": "VHF 9", "shows_ties": "yes"}
    assert "needs a mobile" in str(ContactForm(details | {"on_whatsapp": "on"}, instance=fire).errors)
    for ticked in (True, False):
        form = ContactForm(details | {"mobile": "+12465550111", "on_whatsapp": ticked}, instance=fire)
        assert form.is_valid() and form.instance.on_whatsapp == ticked


def test_the_demo_asks_only_its_own_provider(twilio, office, settings):
    settings.TWFP_DEMO, settings.TWILIO_BASE_URL = True, ""
    WhatsAppTemplate.objects.create(kind="live", language="en", sid="HX" + "0" * 32)
    assert templates.check_all() == "Twilio is not set up."
