"""Agreeing with the provider: its errors, its silences and its callbacks."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import urllib3
from django.db import connections
from django.utils import timezone

from dispatch.channels import http
from dispatch.console import health
from dispatch.models import Delivery
from dispatch.sending import delivery_reports, outbox
from logbook.models import Entry
from tests.dispatch.conftest import crowd, on_board, row, send, statuses, warn
from tests.dispatch.fixtures import PUBLIC_URL


def test_a_text_has_a_validity_period_and_passes_the_fraud_filter(twilio, fire, later):
    warn(fire)
    later(20)
    send(fire, topic="event:2", urgent=False)
    urgent, routine = (text.fields for text in twilio.texts())
    assert (urgent["ValidityPeriod"], routine["ValidityPeriod"]) == ("7180", "14400")
    assert urgent["RiskCheck"] == "disable"


def test_sent_delivered_and_acknowledged_each_have_their_own_time(twilio, fire, later, client):
    start = timezone.now()
    made = send(fire)
    assert row(made, fire).delivered_at is None
    later(5)
    assert twilio.report(twilio.texts()[0], "delivered") == 204
    assert row(made, fire).acknowledged_at is None
    later(7)
    client.post(twilio.texts()[0].link)
    found = row(made, fire)
    assert [(at - start).seconds for at in (found.sent_at, found.delivered_at, found.acknowledged_at)] == [0, 5, 12]


@pytest.mark.parametrize(
    ("code", "said"),
    [(21211, "not valid"), (21635, "cannot take texts"), (21610, "has sent STOP"), (21614, "cannot take texts")],
)
def test_a_permanent_error_shows_on_the_row_and_the_contact_and_holds_up_nobody(
    twilio, police, fire, later, code, said
):
    twilio.errors[police.mobile] = code
    made = send(police, fire, urgent=False)
    later(60)

    assert twilio.refusals == [(police.mobile, code)]
    assert [text.to for text in twilio.texts()] == [fire.mobile]
    assert row(made, police).needs_officer
    assert said in on_board()
    police.refresh_from_db()
    assert said in police.failure
    assert police.failed_address == police.mobile
    assert not list(health.notices())


def test_the_contacts_error_clears_when_a_text_is_delivered_but_not_for_a_call(twilio, fire):
    send(fire)
    twilio.report(twilio.texts()[0], "undelivered", 30006)
    twilio.answer(twilio.calls()[0])
    fire.refresh_from_db()
    assert "30006" in fire.failure
    send(fire)
    twilio.report(twilio.texts()[1], "delivered")
    fire.refresh_from_db()
    assert fire.failure == ""


def test_after_a_429_it_waits_longer_each_time_and_the_whole_lane_waits(twilio, police, fire, later):
    twilio.refusing = 429
    send(police, urgent=False)
    tries = []
    for _ in range(7):
        later(1)
        tries.append(len(twilio.refusals))
    assert tries == [2, 2, 3, 3, 3, 3, 4]
    twilio.refusing = 0
    send(fire, urgent=False)
    assert not twilio.texts()
    later(4)
    assert len(twilio.texts()) == 2


def test_retry_after_is_honoured(twilio, web, fire, later, settings):
    settings.TWILIO_BASE_URL = web.url
    web.status, web.answer_headers = 429, {"Retry-After": "9"}
    send(fire, urgent=False)
    later(8)
    assert len(web.received) == 1
    later(1)
    assert len(web.received) == 2


def test_an_outage_shows_on_the_console_and_sending_resumes_by_itself(twilio, fire, later):
    twilio.go_down()
    made = send(fire, urgent=False)
    for _ in range(6):
        later(10)
    assert row(made, fire).needs_officer
    assert "could not be reached. Trying again." in on_board()
    assert next(health.notices()).grave

    twilio.come_up()
    later(15)
    assert len(twilio.texts()) == 1
    assert not row(made, fire).needs_officer
    assert not list(health.notices())
    assert Entry.objects.filter(action="delivery.failed").count() == 1


def test_a_wrong_auth_token_is_named_and_is_not_the_partners_fault(twilio, fire, settings):
    settings.TWILIO_AUTH_TOKEN = "wrong"
    send(fire)
    assert "refused the account SID or the auth token" in next(health.notices()).text
    fire.refresh_from_db()
    assert fire.failure == ""


@pytest.mark.parametrize("answer", ["<html>Sign in to the network</html>", "{}", "[]", json.dumps({"sid": "S" * 99})])
def test_an_answer_that_is_not_twilios_does_not_count_as_sent(twilio, web, fire, settings, answer):
    settings.TWILIO_BASE_URL, web.answer = web.url, answer
    made = send(fire, urgent=False)
    assert statuses(made) == ["queued"]
    assert "did not come from Twilio" in on_board()


@pytest.fixture
def unanswered(twilio, fire, later, monkeypatch):
    """A text that the provider took, but whose answer came too late."""
    with monkeypatch.context() as patch:
        patch.setattr(http, "TIMEOUT", urllib3.Timeout(connect=30, read=0.2))
        twilio.delay = 60
        made = send(fire, urgent=False)
    twilio.wait_for(twilio.texts)
    twilio.delay = 0
    assert "No answer came in time" in on_board()
    return made


def test_after_a_timeout_a_repeat_beats_a_missed_warning(twilio, unanswered, later):
    later(10)
    assert len(twilio.texts()) == 2


def test_a_callback_after_a_timeout_saves_the_repeat(twilio, unanswered, later):
    later(3)
    twilio.report(twilio.texts()[0], "sent")
    later(20)
    assert len(twilio.texts()) == 1
    assert statuses(unanswered) == ["sent"]


def test_a_late_failure_of_an_earlier_try_does_not_undo_the_next(twilio, unanswered, later):
    later(10)
    twilio.report(twilio.texts()[0], "failed", 30003)
    assert statuses(unanswered) == ["sent"]


def test_one_slow_answer_holds_up_nobody(twilio, web, siren, monkeypatch):
    monkeypatch.setattr(http, "TIMEOUT", urllib3.Timeout(60))
    everyone_texted = []
    web.before_answering = lambda: everyone_texted.append(twilio.wait_for(lambda: len(twilio.texts()) == 150))
    made = send(siren, *crowd(150), devices=True, urgent=False)
    assert everyone_texted
    assert statuses(made, "webhook") == ["delivered"]


def test_a_callback_address_that_twilio_refuses_does_not_stop_the_warning(twilio, fire):
    twilio.refuse_callback_urls = True
    made = send(fire)
    assert statuses(made) == ["sent", "sent"]


@pytest.mark.parametrize(
    ("told", "ends"),
    [
        (["delivered", "sent", "queued"], "delivered"),
        (["delivered", "undelivered"], "delivered"),
        (["undelivered", "sent"], "failed"),
        (["failed", "delivered"], "delivered"),
        (["a status of the future"], "sent"),
    ],
)
def test_callbacks_out_of_order_only_move_a_text_forward(twilio, fire, told, ends):
    made = send(fire, urgent=False)
    for status in told:
        assert twilio.report(twilio.texts()[0], status) == 204
    assert statuses(made) == [ends]


def test_a_repeated_callback_changes_no_time_and_logs_nothing_twice(twilio, police, fire, later):
    made = send(police, fire, urgent=False)
    first = timezone.now()
    for _ in range(2):
        twilio.report(twilio.texts(police.mobile)[0], "delivered")
        twilio.report(twilio.texts(fire.mobile)[0], "undelivered", 30003)
        later(5)
    assert row(made, police).delivered_at == first
    assert Entry.objects.filter(action="delivery.failed").count() == 1


def test_a_callback_ahead_of_our_own_write_stands(transactional_db, twilio, fire, monkeypatch):
    monkeypatch.setattr("dispatch.releasing.releases.wake", lambda queued: None)

    def deliver_at_once(text):
        twilio.report(text, "delivered")
        connections.close_all()

    with ThreadPoolExecutor(1) as web_server:
        twilio.on_accept = lambda text: web_server.submit(deliver_at_once, text).result()
        made = send(fire, urgent=False)
    assert statuses(made) == ["delivered"]
    assert row(made, fire).sent_at
    assert Entry.objects.filter(action="delivery.sent").count() == 1


def test_two_workers_racing_for_the_same_rows_send_each_once(transactional_db, twilio, country, monkeypatch):
    monkeypatch.setattr("dispatch.releasing.releases.wake", lambda queued: None)
    warn(*crowd(250), urgent=False)

    def work():
        outbox.send_due()
        connections.close_all()

    workers = [threading.Thread(target=work) for _ in range(2)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    assert len({text.to for text in twilio.texts()}) == len(twilio.texts()) == 250


def test_with_no_callback_the_provider_is_asked(twilio, fire, later):
    made = send(fire, chase=False)
    twilio.texts()[0].status, twilio.calls()[0].status = "delivered", "no-answer"
    later(29)
    delivery_reports.poll()
    assert statuses(made) == ["sent", "sent"]
    later(1)
    delivery_reports.poll()
    assert statuses(made) == ["delivered", "unanswered"]


def test_asking_survives_an_outage_and_stops_after_an_hour(twilio, fire, later):
    made = send(fire, urgent=False)
    twilio.go_down()
    later(30)
    delivery_reports.poll()
    assert Delivery.objects.get().poll_at
    twilio.come_up()
    later(3600)
    delivery_reports.poll()
    assert Delivery.objects.get().poll_at is None
    assert statuses(made) == ["sent"]


def test_a_callback_needs_the_accounts_signature_over_the_public_address(twilio, fire, settings, client):
    made = send(fire)
    text, call = Delivery.objects.all()
    delivered = {"MessageSid": text.provider_id, "MessageStatus": "delivered"}
    for path, fields in (
        (f"/twilio/status/{text.pk}/1", delivered),
        (f"/twilio/key/{call.pk}", {"Digits": "1"}),
        ("/twilio/reply", {"From": fire.mobile, "Body": "OK"}),
    ):
        assert client.post(path, fields).status_code == 403
        assert client.post(path, fields, headers={"X-Twilio-Signature": "é"}).status_code == 403
        assert twilio.signed_post(f"http://testserver{path}", fields)[0] == 403
    assert statuses(made) == ["sent", "sent"]
    assert row(made, fire).acknowledged_at is None
    assert twilio.signed_post(f"{PUBLIC_URL}/twilio/status/{text.pk}/1", delivered)[0] == 204


def test_signatures_hold_behind_a_proxy_that_ends_https(twilio, fire, settings):
    settings.TWFP_PUBLIC_URL = "https://alert.example.org"
    made = send(fire)
    assert twilio.report(twilio.texts()[0], "delivered") == 204
    assert row(made, fire).delivered_at
