"""Alarms by push for staff and partners, from their pages to what a browser decrypts."""

import json
import logging
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from contacts import directory
from contacts.models import Contact, Staff
from dispatch import restore, web_push
from dispatch.models import Delivery, Hold, PushDevice
from dispatch.push_alarms import devices
from dispatch.releasing import extras
from dispatch.releasing.releases import Message, release
from dispatch.sending import outbox
from logbook.models import Entry
from operations.readiness.check import State
from operations.readiness.push import public_push
from tests.dispatch.conftest import SHORT, TOPIC, in_detail, row, send, statuses, warn, words

OWN_PAGE = "/account/alarms/"
ANDROID = "Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 Chrome/140.0.0.0 Mobile Safari/537.36"


def press(address, action, browser=None, client=None, **fields):
    fields |= {"action": action, "subscription": json.dumps(browser.subscription) if browser else ""}
    client = client or Client(enforce_csrf_checks=True)
    return client.post(address, fields, headers={"User-Agent": ANDROID}, follow=True)


def page_of(contact, topic="earlier"):
    return row(send(contact, topic=topic, urgent=False), contact).path + "/alarms"


@pytest.fixture
def service(push_service, twilio, country):
    web_push.set_on(True)
    push_service.key = web_push.public_key()
    return push_service


@pytest.fixture
def address(service, police):
    return page_of(police)


@pytest.fixture
def phone(service, address):
    browser = service.browser()
    assert "Alarms are on for this device" in words(press(address, "on", browser))
    return browser


def test_a_partner_gets_later_messages_beside_the_text_and_nothing_is_acknowledged(service, phone, police, fire):
    made = send(police, fire)
    [message] = service.accepted
    assert (message.name, message.urgency) == (phone.name, "high")
    assert 7000 < message.ttl <= 7200
    assert (message.json["title"], message.json["body"]) == ("Evacuate", SHORT)
    assert message.json["url"] == row(made, police).path
    assert row(made, police).token.encode() not in message.body
    assert Client().get(message.json["url"]).status_code == 200
    assert (statuses(made, "sms"), statuses(made, "push")) == (["sent", "sent"], ["sent"])
    assert (row(made, police).delivered_at, row(made, police).acknowledged_at) == (None, None)
    assert "Push notification: accepted by the push service" in in_detail()
    assert Entry.objects.filter(topic=TOPIC, summary__startswith="The push service accepted").count() == 1


def test_staff_turn_it_on_from_their_account_and_it_opens_the_console(service, officer, desk):
    assert OWN_PAGE in desk.get("/account/").text
    browser = service.browser()
    assert "Android, Chrome" in words(press(OWN_PAGE, "on", browser, desk))
    made = send(officer, supersedes=False)
    [message] = service.collect(browser)
    assert message.json["url"] == "/"
    assert made.notifications.get().token.encode() not in message.payload
    assert devices.counts() == devices.Counts(staff=1, partners=0, failing=0)


def test_nothing_is_offered_or_sent_while_push_is_off(service, phone, address, police, desk):
    assert address in Client().get(address.removesuffix("/alarms")).text
    queued = warn(police)
    extras.queue_due()
    web_push.set_on(False)
    later = send(police, topic="other")
    assert (statuses(queued, "push"), statuses(later, "push")) == (["withdrawn"], [])
    assert address not in Client().get(address.removesuffix("/alarms")).text
    assert OWN_PAGE not in desk.get("/account/").text
    assert press(address, "on", service.browser()).status_code == press(address, "test", phone).status_code == 400
    assert press(address, "off", phone).status_code == 200
    assert (service.requests, PushDevice.objects.count()) == ([], 0)


def test_a_drill_is_marked_and_short_lived_and_is_held_by_a_real_threat(service, phone, police):
    send(police, mode="drill")
    [message] = service.accepted
    assert (message.json["title"], message.json["body"], message.ttl) == ("DRILL. Evacuate", f"DRILL. {SHORT}", 600)
    held = warn(police, mode="drill")
    extras.queue_due()
    Hold.objects.create(topic="event:2")
    send(police, mode="practice", topic="practice")
    assert (statuses(held, "push"), len(service.requests)) == (["withdrawn"], 1)


def test_a_newer_order_replaces_an_undelivered_one_but_an_addition_does_not(service, phone, police):
    send(police, short="Stand by.")
    send(police, short="Evacuate.")
    send(police, short="Close the port.", supersedes=False, purpose="ports")
    for text in ("Road shut.", "Bridge shut."):
        send(police, short=text, supersedes=False, purpose="message")
    bodies = [message.json["body"] for message in service.collect(phone)]
    assert bodies == ["Evacuate.", "Close the port.", "Road shut.", "Bridge shut."]


def test_a_retry_never_follows_the_alarm_that_replaced_it(service, officer, desk, later):
    browser = service.browser()
    press(OWN_PAGE, "on", browser, desk)
    service.answer(503, times=1)
    send(officer, short="No threat.", supersedes=False)
    send(officer, short="Threat.", supersedes=False)
    later(16)
    assert [message.json["body"] for message in service.accepted] == ["Threat."]


def test_a_busy_service_is_tried_again_and_holds_up_no_other_device(service, phone, address, police, later):
    other = service.browser()
    press(address, "on", other)
    service.answer(429, phone, times=1, retry_after=10)
    made = send(police)
    later(9)
    assert (statuses(made, "push"), devices.counts().failing) == (["queued", "sent"], 1)
    later(2)
    assert (statuses(made, "push"), devices.counts().failing) == (["sent", "sent"], 0)


@pytest.mark.parametrize(("status", "left"), [(410, 0), (403, 1)])
def test_a_failure_is_not_the_partners_and_shows_no_endpoint(
    service, phone, address, police, director, signed_in, caplog, status, left
):
    caplog.set_level(logging.DEBUG)
    service.answer(status)
    made = send(police)
    police.refresh_from_db()
    assert (statuses(made, "push"), PushDevice.objects.count()) == (["failed"], left)
    assert not police.failure and not row(made, police).needs_officer
    pages = [address, f"/directory/{police.pk}/", f"/notifications/{row(made, police).pk}/"]
    shown = [signed_in(director).get(page).text for page in pages]
    stored = [list(model.objects.values()) for model in (Entry, Delivery)]
    assert phone.name not in repr([shown, stored, in_detail(), caplog.text])


@pytest.mark.parametrize("change", [{"mobile": "+12465550155"}, {"name": "Front desk"}, {"deputy_phone": ""}])
def test_a_changed_partner_gets_nothing_on_the_old_devices_or_by_the_old_link(service, phone, address, police, change):
    queued = warn(police)
    extras.queue_due()
    Contact.objects.filter(pk=police.pk).update(**change)
    police.refresh_from_db()
    same_event = page_of(police, "earlier")  # to which the old link leads
    assert statuses(queued, "push") == ["withdrawn"]
    for old in (address, same_event):
        assert "can no longer add a device" in words(press(old, "on", service.browser()))
    devices.keep_ready()
    assert (service.requests, PushDevice.objects.count()) == ([], 0)
    assert press(page_of(police, "another"), "on", phone).status_code == 200


def test_adding_a_detail_keeps_the_devices(service, phone, police):
    Contact.objects.filter(pk=police.pk).update(email="police@example.org", radio="VHF 16")
    devices.keep_ready()
    assert statuses(send(police), "push") == ["sent"]


def test_a_retired_partner_gets_nothing(service, phone, address, police, director):
    queued = warn(police)
    extras.queue_due()
    directory.retire(police, director)
    outbox.send_due()
    assert (statuses(queued, "push"), service.requests) == (["withdrawn"], [])
    assert press(address, "on", phone).status_code == press(address, "test", phone).status_code == 400


@pytest.mark.parametrize("change", [{"is_active": False}, {"role": "observer"}, {"mobile": "+12465550155"}])
def test_a_disabled_or_changed_account_gets_nothing(service, officer, desk, change):
    press(OWN_PAGE, "on", service.browser(), desk)
    queued = warn(officer)
    extras.queue_due()
    Staff.objects.update(**change)
    outbox.send_due()
    assert (statuses(queued, "push"), service.requests) == (["withdrawn"], [])


def test_a_message_with_a_link_of_its_own_is_not_pushed(service, phone, police):
    message = Message(police, "Check your details.", "Check them.", "en", link="http://localhost/c/abc")
    made = release(key="check", topic="check", mode="test", purpose="check", title="Check", messages=[message])
    outbox.send_due()
    assert statuses(made, "push") == []


def test_devices_outlive_the_link_which_then_serves_only_a_device_that_is_on(
    service, phone, address, police, time_machine
):
    time_machine.move_to(timezone.now() + timedelta(days=8))
    assert statuses(send(police), "push") == ["sent"]
    assert "Android" not in Client().get(address).text
    assert press(address, "on", service.browser()).status_code == 400
    assert press(address, "off", device=PushDevice.objects.get().pk).status_code == 400
    assert press(address, "test", phone).status_code == press(address, "off", phone).status_code == 200
    assert not PushDevice.objects.exists()


def test_a_few_devices_each_once(service, phone, address):
    for _more in range(devices.MOST_DEVICES - 1):
        press(address, "on", service.browser())
    assert press(address, "on", phone).status_code == 200
    assert "Turn one off first" in words(press(address, "on", service.browser()))
    assert PushDevice.objects.count() == devices.MOST_DEVICES


def test_only_its_owner_or_the_director_turns_a_device_off(service, phone, police, fire, desk, director, signed_in):
    number, theirs = PushDevice.objects.get().pk, f"/directory/{police.pk}/"
    assert press(page_of(fire), "off", phone, device=number).status_code == 400
    assert "not on the list" in words(press(OWN_PAGE, "off", phone, desk, device=number))
    assert desk.post(f"{theirs}alarms/", {"device": number}).status_code == 403
    assert f"#{number} Android, Chrome" in words(signed_in(director).get(theirs))
    signed_in(director).post(f"{theirs}alarms/", {"device": number})
    assert statuses(send(police), "push") == []
    assert Entry.objects.get(action="push_device.removed").actor == "Director"


def test_the_test_button_says_what_came_of_it(service, phone, address):
    number = PushDevice.objects.get().pk
    assert "The push service accepted the test" in words(press(address, "test", device=number))
    [message] = service.collect(phone)
    assert message.json["body"].startswith("TEST.") and message.json["url"] == address
    service.answer(503, times=1)
    assert "error 503" in words(press(address, "test", phone))
    service.answer(410)
    assert "no longer subscribed" in words(press(address, "test", phone))
    assert not PushDevice.objects.exists()


def test_tests_are_limited_but_turning_off_is_not(service, phone, address):
    answers = [press(address, "test", phone) for _each in range(devices.MOST_ACTS)]
    assert "too many changes and tests" in words(answers[-1])
    assert len(service.requests) == devices.MOST_ACTS - 1
    assert press(address, "off", phone).status_code == 200


@pytest.mark.parametrize("typed", ["", "{", "[]", pytest.param("[" * 5000, id="deep"), '{"endpoint": 1, "keys": {}}'])
def test_bad_input_is_refused_with_its_cause(address, typed):
    for action, cause in (("on", "endpoint"), ("test", "not on the list"), ("", "Use one of the buttons")):
        response = Client().post(address, {"action": action, "subscription": typed, "device": "²"})
        assert response.status_code == 400 and cause in words(response)


def test_a_link_that_is_no_partners_adds_nothing(service, officer):
    for path in (warn(officer).notifications.get().path, "/a/unknown"):
        assert press(f"{path}/alarms", "on", service.browser()).status_code == 404


def test_long_words_are_cut_to_fit(service, phone, police):
    send(police, short='Évacuez "\x01 🌊 ' * 400, title="é" * 900)
    [message] = service.accepted
    assert len(message.payload) < 2700
    assert message.json["body"].startswith("Évacuez") and message.json["body"].endswith("…")


def test_a_restored_backup_keeps_the_devices_and_sends_nothing_again(service, phone, police):
    warn(police)
    extras.queue_due()
    warn(police, topic="other")
    restore.never_resend()
    outbox.send_due()
    assert service.requests == []
    assert statuses(send(police), "push") == ["sent"]


def test_the_settings_and_readiness_count_the_devices(service, phone, police, director, signed_in, settings):
    settings.TWFP_PUBLIC_URL = "https://tsunami.example.org"
    [check] = public_push()
    assert check.state is State.GOOD and "staff 0, partners 1" in check.finding
    service.answer(403)
    send(police)
    [check] = public_push()
    assert check.state is State.WARNING and "failed for most devices" in check.finding
    assert "Staff0 Partners1 Failed at the last try1" in words(signed_in(director).get("/set-up/push/"))
