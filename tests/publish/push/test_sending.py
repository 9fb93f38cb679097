from datetime import timedelta

import pytest
from django.utils import timezone

from contacts.models import Country
from dispatch.models import Channel, Delivery
from dispatch.sending import outbox
from logbook.models import Entry
from operations.readiness.check import State
from operations.readiness.push import public_push
from publish import restore
from publish.models import PublicStatement, PushBatch, PushRun, PushSubscriber
from publish.push import console, lanes, leases, runs, sending, wording
from publish.statements import recording
from publish.statements.notices import notice
from sop.models import Announcement
from sop.telling.announcements import take_down
from tests.publish.helpers import decided, rehearsal, warned
from tests.sop.helpers import arrive
from tests.support.processes import wait_for
from tests.support.push_service import PushService

pytestmark = pytest.mark.usefixtures("clock")


def begin():
    recording.record_new()
    runs.end_finished()
    runs.begin_new()


def send():
    begin()
    sending.send_due()
    runs.end_finished()


def titles(service, browser):
    return [message.json["title"] for message in service.sent_to(browser)]


def headline(zones=(), language="en"):
    return notice(PublicStatement.objects.last(), language, zones).headline


def readiness():
    (check,) = public_push()
    return check


@pytest.fixture
def other_service(push_service, settings):
    with PushService() as service:
        settings.TWFP_PUSH_ORIGINS = [push_service.url, service.url]
        yield service


def test_each_gets_the_statement_for_their_zones_in_their_language(subscribe, push_service, officer, areas):
    Country.objects.update(languages=["en", "es"])
    harbour = areas["Harbour"].pk
    here, spanish, elsewhere = subscribe(zones=[harbour]), subscribe(language="es"), subscribe(zones=["East bay"])
    event = warned(officer, "evacuate_areas", area_ids=[harbour], message="Use <b>Highway 2</b>.")
    send()
    send()
    (message,) = push_service.sent_to(here)
    assert (message.topic, message.urgency, message.ttl, push_service.faults) == ("tsunami", "high", 4 * 3600, [])
    assert (message.json["title"], message.json["url"]) == (headline([harbour]), "/status/en/")
    assert "Where: Harbour." in message.json["body"]
    assert "Use <b>Highway 2</b>." in message.json["body"]
    assert titles(push_service, spanish) == [headline(language="es")] != [headline()]
    assert titles(push_service, elsewhere) == []
    assert Entry.objects.get(action="push.sent", topic=event.topic).summary == "Push: 2 of 2 sent."
    assert "Push: 2 of 2 sent." in console.progress(event, officer)
    assert not PushBatch.objects.exists()


def test_every_range_is_sent_once(subscribe, push_service, officer, monkeypatch):
    monkeypatch.setattr(PushBatch, "SIZE", 3)
    browsers = [subscribe() for _ in range(10)]
    warned(officer)
    begin()
    assert PushBatch.objects.count() == 4
    send()
    assert sorted(each.name for each in push_service.accepted) == sorted(each.name for each in browsers)


def test_long_words_in_a_wide_script_still_fit(officer):
    warned(officer)
    recording.record_new()
    statement = PublicStatement.objects.get()
    statement.words[0]["own_words"] = "🌊" * 900
    assert 300 < len(wording.payload(statement, notice(statement, "en"))) <= 2500


def test_a_subscriber_whose_zone_was_deleted_hears_of_every_zone(subscribe, push_service, officer, areas):
    browser = subscribe(zones=["East bay"])
    areas["East bay"].delete()
    warned(officer, "evacuate_areas", area_ids=[areas["Harbour"].pk])
    send()
    assert "Where: Harbour." in push_service.sent_to(browser)[0].json["body"]


def test_a_drill_goes_only_to_those_who_asked_and_replaces_nothing_real(subscribe, push_service, officer):
    keen, other = subscribe(drills=True), subscribe()
    decided(rehearsal("drill"), "evacuate_all", officer)
    send()
    (message,) = push_service.sent_to(keen)
    assert (message.json["title"][:5], message.json["body"][:5]) == ("DRILL", "DRILL")
    assert (message.topic, message.json["tag"], message.ttl) == ("tsunami-drills", "tsunami-drills", 900)
    assert titles(push_service, other) == []


def test_a_live_threat_stops_a_drill_that_is_queued(subscribe, push_service, officer):
    subscribe(drills=True)
    decided(rehearsal("drill"), "evacuate_all", officer)
    begin()
    arrive("threat")
    sending.send_due()
    runs.end_finished()
    assert (push_service.requests, PushRun.objects.get().ending, PushBatch.objects.count()) == ([], "stopped", 0)


def test_a_late_all_clear_is_held_while_a_new_threat_is_assessed(subscribe, push_service, director, clock):
    subscribe()
    decided(warned(director), "all_clear", director)
    begin()
    clock.shift(timedelta(minutes=40))
    arrive("distant")
    send()
    assert (push_service.requests, PushRun.objects.get().ending) == ([], "")


@pytest.mark.parametrize("stage", [recording.record_new, begin])
def test_a_newer_statement_replaces_one_that_has_not_left(subscribe, push_service, officer, stage):
    browser = subscribe()
    event = warned(officer)
    stage()
    decided(event, "retraction", officer)
    recording.record_new()
    sending.send_due()
    assert push_service.requests == []
    send()
    assert titles(push_service, browser) == [headline()]


def test_a_retry_never_follows_a_newer_message(subscribe, push_service, officer, clock):
    browser = subscribe()
    push_service.answer(503, times=1)
    event = warned(officer)
    send()
    decided(event, "retraction", officer)
    send()
    clock.shift(600)
    send()
    assert titles(push_service, browser) == [headline()]
    assert [run.ending for run in PushRun.objects.all()] == ["replaced", "done"]


def test_a_newer_message_waits_for_a_range_that_another_worker_is_sending(subscribe, push_service, officer):
    browser = subscribe()
    event = warned(officer)
    begin()
    other = leases.Holder()
    batch = other.claim(runs.sendable(), PushSubscriber.objects.get().service)
    decided(event, "retraction", officer)
    send()
    assert push_service.requests == []
    other.settle(batch, {})
    send()
    assert titles(push_service, browser) == [headline()]


@pytest.mark.parametrize("failed_once", [False, True])
def test_someone_whom_only_the_older_concerned_still_gets_their_word(
    subscribe, push_service, officer, director, areas, failed_once
):
    harbour, bay = areas["Harbour"].pk, areas["East bay"].pk
    browser = subscribe(zones=[harbour])
    event = warned(officer, "evacuate_areas", area_ids=[harbour, bay])
    send()
    decided(event, "all_clear", director, zone_ids=[harbour])
    push_service.answer(503, times=int(failed_once))
    (send if failed_once else begin)()
    all_clear = headline([harbour])
    decided(event, "update", officer)
    send()
    assert not PublicStatement.objects.last().concerns([harbour])
    assert titles(push_service, browser)[1:] == [all_clear] != [headline([bay])]


def test_a_dead_workers_batch_comes_due_again(subscribe, push_service, officer, clock):
    browser = subscribe()
    warned(officer)
    begin()
    leases.Holder().claim(runs.sendable(), PushSubscriber.objects.get().service)
    send()
    assert push_service.requests == []
    clock.shift(leases.LEASE)
    send()
    assert titles(push_service, browser) == [headline()]


def test_the_gone_are_deleted_and_only_the_failed_are_tried_again(subscribe, push_service, officer, clock):
    browsers = [subscribe() for _ in range(5)]
    for status, browser in zip((404, 410, 403, 429), browsers, strict=False):
        push_service.answer(status, browser, times=1, retry_after=40)
    warned(officer)
    send()
    clock.shift(39)
    send()
    assert (len(push_service.requests), PushSubscriber.objects.count()) == (5, 3)
    clock.shift(1)
    send()
    run = PushRun.objects.get()
    assert (len(push_service.requests), run.accepted, run.gone, run.refused, run.ending) == (6, 2, 2, 1, "done")
    assert (readiness().state, readiness().finding) == (State.WARNING, "Push: 2 of 3 sent.")


def test_a_failing_service_is_left_alone_and_loses_nobody(subscribe, push_service, officer, clock, monkeypatch):
    monkeypatch.setattr(lanes, "THREADS", 1)
    browsers = [subscribe() for _ in range(30)]
    push_service.answer(500)
    warned(officer)
    send()
    assert len(push_service.requests) == 20
    for _ in range(2):
        clock.shift(60)
        send()
    assert "a push service that fails" in readiness().finding
    push_service.answer(500, times=0)
    clock.shift(60)
    send()
    assert sorted(each.name for each in push_service.accepted) == sorted(each.name for each in browsers)


def test_a_service_that_hangs_holds_up_no_other(subscribe, push_service, other_service, officer, monkeypatch):
    monkeypatch.setattr(lanes, "THREADS", 2)
    monkeypatch.setattr(PushBatch, "SIZE", 4)
    for service in [other_service] * 6 + [push_service] * 6:
        subscribe(service)
    other_service.answering.clear()
    warned(officer)
    begin()
    session = sending._Session()
    wait_for(lambda: session._step() and PushRun.objects.get().accepted == 6, "the working service's messages")
    assert other_service.accepted == []
    other_service.answering.set()
    session.run()
    assert len(other_service.accepted) == 6


def test_a_newer_statement_halts_the_older_in_mid_batch(subscribe, push_service, officer, monkeypatch):
    monkeypatch.setattr(lanes, "THREADS", 1)
    first, *rest = [subscribe() for _ in range(4)]
    push_service.answering.clear()
    event = warned(officer)
    begin()
    older, session = headline(), sending._Session()
    wait_for(lambda: session._step() and push_service.requests, "the first send")
    decided(event, "retraction", officer)
    begin()
    session._step()
    push_service.answering.set()
    session.run()
    assert titles(push_service, first) == [older, headline()]
    assert [titles(push_service, each) for each in rest] == [[headline()]] * 3
    assert [each.json["title"] for each in push_service.collect(first)] == [headline()]


class TestBehindThePartners:
    @pytest.fixture(autouse=True)
    def event(self, clock, partners, twilio, subscribe, officer):
        subscribe()
        return warned(officer)

    def test_it_waits_for_their_texts_but_not_their_calls(self, push_service, event, officer):
        send()
        assert push_service.requests == []
        assert "waiting for the partners" in console.progress(event, officer)
        outbox.send_batch(Channel.SMS)
        assert Delivery.objects.filter(channel=Channel.VOICE, status="queued").exists()
        send()
        assert len(push_service.accepted) == 1

    def test_it_does_not_wait_behind_a_provider_that_sends_nothing(self, push_service, clock):
        clock.shift(6)
        send()
        assert len(push_service.accepted) == 1

    def test_it_waits_a_minute_at_most_behind_a_slow_one(self, push_service, clock):
        for seconds, sent in ((59, 0), (2, 1)):
            clock.shift(seconds)
            one = Delivery.objects.filter(channel=Channel.SMS, notification__release__to_staff=False).first()
            Delivery.objects.filter(pk=one.pk).update(sent_at=timezone.now())
            send()
            assert len(push_service.accepted) == sent


def test_what_was_said_while_push_was_off_is_not_sent_later(subscribe, push_service, officer, settings):
    subscribe()
    settings.TWFP_PUSH = False
    warned(officer)
    send()
    assert readiness().state == State.OFF
    settings.TWFP_PUSH = True
    send()
    assert push_service.requests == []


def test_a_message_that_has_grown_old_is_not_sent(subscribe, push_service, officer, clock):
    subscribe()
    event = warned(officer)
    begin()
    clock.shift(runs.LIFE + timedelta(seconds=1))
    send()
    assert push_service.requests == []
    assert "0 of 1 sent. The rest will not be sent." in console.progress(event, officer)


@pytest.mark.parametrize("stage", [recording.record_new, begin])
def test_a_restored_backup_sends_nothing_again(subscribe, push_service, officer, stage):
    subscribe()
    warned(officer)
    stage()
    restore.never_resend()
    send()
    assert (push_service.requests, PushSubscriber.objects.count()) == ([], 1)


@pytest.mark.usefixtures("partners")
def test_the_confirmation_says_how_many_it_reaches(subscribe, officer, areas, signed_in):
    for zones in (["Harbour"], ["East bay"], []):
        subscribe(zones=zones)
    event, client = arrive("threat"), signed_in(officer)
    assert "3 subscribers then get it by push." in client.get(f"/events/{event.pk}/decide/").text
    choice = {"action": "evacuate_areas", "areas": [areas["Harbour"].pk]}
    assert "2 subscribers" in client.post(f"/events/{event.pk}/consequence/", choice).text
    assert "by push" not in client.post(f"/events/{event.pk}/consequence/", {"action": "stand_by"}).text
    assert "3 subscribers" in client.post("/messages/new/", {"text": "Hello", "public": "on"}).text


def test_the_settings_page_counts_by_zone(subscribe, director, areas, signed_in):
    subscribe(zones=["Harbour"])
    subscribe()
    warned(director)
    send()
    page = signed_in(director).get("/set-up/push/").text
    assert "<dt>Harbour</dt><dd>2</dd>" in page
    assert "<dt>East bay</dt><dd>1</dd>" in page
    assert "Push: 2 of 2 sent." in page


def test_an_unsent_alert_goes_without_words_that_were_taken_down(subscribe, push_service, officer):
    browser = subscribe()
    warned(officer, message="Use the old bridge.")
    begin()
    take_down(Announcement.objects.get(), officer)
    sending.send_due()
    runs.end_finished()
    assert not push_service.sent_to(browser)
    send()
    [message] = push_service.sent_to(browser)
    assert message.json["title"] == headline() and "bridge" not in str(message.json)
