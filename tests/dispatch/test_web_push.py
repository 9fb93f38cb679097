"""The Web Push client. The real services' names are only ever given to the check, and nothing is sent to them."""

import socket
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import jwt
import pytest
import time_machine
import urllib3
from django.utils import timezone
from django.utils.http import urlsafe_base64_decode, urlsafe_base64_encode

from accounts.scrub import scrub
from dispatch import web_push
from dispatch.web_push import Client, Refused, Result, Subscription, checked, keys
from tests.support.push_service import Browser, PushService, in_own_process, report

GOOD = Browser("https://fcm.googleapis.com", "one").subscription
POINT = urlsafe_base64_decode(GOOD["keys"]["p256dh"])


def send(browser, payload=b"Go inland", **options):
    return Client.current().send(checked(browser.subscription), payload, **{"ttl": 600} | options)


@pytest.mark.parametrize(
    "endpoint",
    [
        "https://fcm.googleapis.com/fcm/send/a:APA91b-_x",
        "https://fcm.googleapis.com:443/wp/a",
        "https://updates.push.services.mozilla.com/wpush/v2/gAAAA==",
        "https://web.push.apple.com/QGx",
        "https://wns2-bl2p.notify.windows.com/w/?token=BQYAAA%2b%2f%3d",
    ],
)
def test_the_browsers_services_are_accepted(endpoint):
    assert checked(GOOD | {"endpoint": endpoint}).endpoint == endpoint
    assert scrub(f"Failed to parse headers (url={endpoint})").endswith("/[hidden]")


@pytest.mark.parametrize(
    "endpoint",
    [
        "http://fcm.googleapis.com/a",
        "https://fcm.googleapis.com:8443/a",
        "https://fcm.googleapis.com.example.org/a",
        "https://fcm.googleapis.com@example.org/a",
        "https://example.org\\@fcm.googleapis.com/a",
        "https://example.org/.push.apple.com/a",
        "https://example.org#.push.apple.com/a",
        "https://notpush.apple.com/a",
        "https://.push.apple.com/a",
        "https://fcm.googleapis.com/a\n",
        "https://fcm.googleapis.com/a b",
        "https://fcm.googleapis.com/é",
        pytest.param("https://fcm.googleapis.com/" + "a" * 2000, id="long"),
        "http://127.0.0.1/a",
        "",
        None,
        ["https://fcm.googleapis.com/a"],
    ],
)
def test_any_other_address_is_refused(endpoint):
    with pytest.raises(Refused, match="push service"):
        checked(GOOD | {"endpoint": endpoint})


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("p256dh", urlsafe_base64_encode(POINT[:-1] + bytes([POINT[-1] ^ 1]))),
        ("p256dh", urlsafe_base64_encode(b"\2" + POINT[1:33])),
        ("p256dh", "é"),
        ("p256dh", None),
        ("auth", urlsafe_base64_encode(bytes(15))),
        ("auth", "A"),
        ("auth", 7),
    ],
)
def test_a_key_that_could_not_be_used_is_refused(name, value):
    with pytest.raises(Refused, match=name):
        checked(GOOD | {"keys": GOOD["keys"] | {name: value}})


@pytest.mark.parametrize("given", [None, [], {}, {"endpoint": GOOD["endpoint"], "keys": "none"}])
def test_what_is_no_subscription_is_refused(given):
    with pytest.raises(Refused, match="endpoint and keys"):
        checked(given)


def test_the_demo_accepts_no_real_service(settings):
    settings.TWFP_DEMO = True
    with pytest.raises(Refused, match="demo"):
        checked(GOOD)


def test_it_is_off_until_switched_on_and_keeps_its_key(db, settings):
    assert not web_push.is_on()
    web_push.set_on(True)
    key = web_push.public_key()
    assert web_push.is_on()
    web_push.set_on(False)
    assert not web_push.is_on()
    settings.TWFP_PUSH = True
    assert web_push.is_on()
    assert web_push.public_key() == key


def test_a_process_that_loses_the_race_to_make_the_key_takes_the_winners(db):
    first = keys.private_key()
    assert keys._make() == first == keys.private_key()


def test_a_browser_can_read_what_is_sent(db, push_service):
    push_service.key, browser = web_push.public_key(), push_service.browser()
    longest = "é".encode().ljust(web_push.LONGEST_PAYLOAD, b".")
    assert send(browser, longest, topic="status").result is Result.ACCEPTED
    [message] = push_service.collect(browser)
    assert (message.payload, message.ttl, message.topic, message.urgency) == (longest, 600, "status", "high")
    assert send(browser, longest + b".").result is send(browser, b"").result is Result.REFUSED


def test_a_newer_message_replaces_an_undelivered_one_of_its_topic(db, push_service):
    browser = push_service.browser()
    for payload, topic in ((b"Evacuate", "event:1"), (b"Other", "event:2"), (b"All clear", "event:1")):
        send(browser, payload, topic=topic)
    assert [message.payload for message in push_service.collect(browser)] == [b"Other", b"All clear"]


def test_each_service_has_one_token_until_it_is_old(db, push_service, settings):
    settings.TWFP_PUBLIC_URL = "https://tsunami.example.org:8443"
    with PushService() as other:
        settings.TWFP_PUSH_ORIGINS = [push_service.url, other.url]
        for service in (push_service, other) * 3:
            assert send(service.browser()).result is Result.ACCEPTED
    [header] = {message.authorization for message in push_service.accepted}
    claims = jwt.decode(header.removeprefix("vapid t=").split(",")[0], options={"verify_signature": False})
    assert claims["sub"] == "https://tsunami.example.org"
    assert len(push_service.connections) == 1
    with time_machine.travel(timezone.now() + timedelta(hours=13)):
        assert send(push_service.browser()).result is Result.ACCEPTED


@pytest.mark.parametrize(
    ("status", "retry_after", "result", "delay"),
    [
        (404, None, Result.GONE, 0),
        (410, None, Result.GONE, 0),
        (429, 30, Result.RETRY, 30),
        (429, 10**9, Result.RETRY, 3600),
        (503, None, Result.RETRY, 5),
        (403, None, Result.REFUSED, 0),
        (307, None, Result.REFUSED, 0),
    ],
)
def test_what_each_answer_means(db, push_service, status, retry_after, result, delay):
    browser = push_service.browser()
    push_service.answer(status, browser, retry_after=retry_after)
    outcome = send(browser)
    assert (outcome.result, outcome.status, outcome.delay) == (result, status, delay)
    assert len(push_service.requests) == 1
    assert browser.name not in repr(outcome) + repr(checked(browser.subscription))


def test_a_service_that_is_silent_or_down_is_tried_again(db, push_service, settings, monkeypatch):
    monkeypatch.setattr("dispatch.channels.http.TIMEOUT", urllib3.Timeout(0.05))
    push_service.answering.clear()
    assert send(push_service.browser()).result is Result.RETRY
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        settings.TWFP_PUSH_ORIGINS = [f"http://127.0.0.1:{closed.getsockname()[1]}"]
        assert send(Browser(settings.TWFP_PUSH_ORIGINS[0], "one")).result is Result.RETRY


def test_nothing_goes_to_a_service_that_is_no_longer_accepted(db, push_service, settings):
    browser = push_service.browser()
    settings.TWFP_PUSH_ORIGINS = []
    outcome = Client.current().send(Subscription(browser.endpoint, browser.p256dh, browser.auth), b"Go", ttl=60)
    assert (outcome.result, push_service.requests) == (Result.REFUSED, [])


def test_threads_share_a_client(db, settings):
    client = Client.current()
    with in_own_process(delay=0.01) as url, ThreadPoolExecutor(20) as threads:
        settings.TWFP_PUSH_ORIGINS = [url]
        everyone = [checked(Browser(url, number).subscription) for number in range(100)]
        outcomes = set(threads.map(lambda each: client.send(each, b"Go", ttl=60).result, everyone))
        seen = report(url, sample=10)
    assert (outcomes, seen["browsers"], seen["payloads"]) == ({Result.ACCEPTED}, 100, ["Go"] * 10)
