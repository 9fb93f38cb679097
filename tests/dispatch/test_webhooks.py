"""Sirens and other systems."""

import hashlib
import hmac
import json
import re
import time
from pathlib import Path

import pytest

from dispatch.console import board
from dispatch.models import Release
from logbook.models import Entry
from tests.dispatch.conftest import FULL, SHORT, TOPIC, on_board, row, send, statuses, warn, words


def test_a_webhook_is_signed_over_its_time_and_body(twilio, web, siren, later):
    made = send(siren, payload={"cap": "<alert/>"})
    (request,) = web.received
    signed = dict(part.split("=") for part in request.headers["X-TWFP-Signature"].split(","))
    assert int(signed["t"]) == int(time.time())
    assert signed["v1"] == hmac.new(b"shared", signed["t"].encode() + b"." + request.body, hashlib.sha256).hexdigest()

    body, notification = json.loads(request.body), row(made, siren)
    assert body.pop("released_at").endswith("Z")
    assert body == {
        "id": notification.pk,
        "release": made.pk,
        "topic": TOPIC,
        "mode": "live",
        "purpose": "evacuate",
        "organisation": "Harbour siren",
        "language": "en",
        "headline": "Evacuate",
        "short": SHORT,
        "full": FULL,
        "acknowledge_url": f"http://localhost:8000{notification.path}",
        "payload": {"cap": "<alert/>"},
    }


def test_the_manuals_check_accepts_a_webhook_and_refuses_a_changed_or_replayed_one(web, siren, later):
    manual = (Path(__file__).parents[2] / "docs" / "delivery.md").read_text()
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], example := {})
    send(siren)
    header, body = web.received[0].headers["X-TWFP-Signature"], web.received[0].body
    assert example["is_genuine"]("shared", header, body)
    assert not example["is_genuine"]("shared", header, body.replace(b"live", b"test"))
    later(301)
    assert not example["is_genuine"]("shared", header, body)


def test_the_payload_may_be_filled_in_after_the_release(web, siren, later):
    warn(siren)
    Release.objects.update(payload={"cap": "<alert/>"})
    later(0)
    assert json.loads(web.received[0].body)["payload"] == {"cap": "<alert/>"}


@pytest.mark.parametrize("answer", ["", "OK", '{"acknowledged": "true"}', "[" * 5000], ids=range(4))
def test_a_200_is_delivery_and_no_more(web, siren, later, answer):
    web.answer = answer
    made = send(siren)
    assert row(made, siren).delivered_at
    later(45)
    assert row(made, siren).needs_officer
    assert len(web.received) == 1


def test_a_device_can_acknowledge_in_its_answer(web, siren):
    web.answer = '{"acknowledged": true}'
    assert row(send(siren), siren).acknowledged_via == "webhook"


def test_a_busy_device_is_tried_again_with_the_same_id(web, siren, later):
    web.status = 503
    made = send(siren)
    assert "error 503. Trying again." in on_board()
    web.status = 200
    later(1)
    assert [json.loads(request.body)["id"] for request in web.received] == [row(made, siren).pk] * 2
    assert statuses(made) == ["delivered"]


@pytest.mark.parametrize("status", [302, 404])
def test_a_redirect_or_refusal_is_final_and_the_address_key_is_not_shown(web, siren, later, status):
    web.status, web.answer_headers = status, {"Location": f"{web.url}/elsewhere"}
    made = send(siren)
    later(30)
    assert len(web.received) == 1
    assert statuses(made) == ["failed"]
    assert f"error {status}" in on_board()
    assert "k3y" not in on_board() + " ".join(Entry.objects.values_list("summary", flat=True))


def test_a_user_and_password_in_the_address_sign_in(web, siren):
    siren.webhook_url = web.url.replace("//", "//user:p%40ss@")
    send(siren)
    assert web.received[0].headers["Authorization"] == "Basic dXNlcjpwQHNz"


def test_a_routine_notice_fires_no_device(web, siren):
    send(siren, urgent=False)
    assert not web.received


def test_a_renewal_goes_to_webhooks_only_and_disturbs_nothing(twilio, web, siren, fire, later, client):
    siren.mobile = "+12465550130"
    warning = send(siren, fire)
    before, sent = on_board(), len(twilio.items)
    renewal = send(siren, fire, webhooks_only=True, purpose="renewal", title="Renewal", payload={"cap": "<new/>"})

    assert json.loads(web.received[1].body)["payload"] == {"cap": "<new/>"}
    assert len(twilio.items) == sent
    assert renewal.notifications.count() == 1
    assert on_board() == before
    assert list(board.tallies(TOPIC)) == [(warning.pk, "notify")]
    assert "later message" not in words(client.get(row(warning, siren).path))
    later(60)
    assert len(twilio.texts(siren.mobile)) == 2


def test_a_renewal_that_fails_shows_on_the_board(web, siren):
    send(siren)
    web.status = 500
    send(siren, webhooks_only=True, title="Renewal")
    assert "Renewal" in on_board()
    assert "error 500" in on_board()
