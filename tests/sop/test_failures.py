"""One failure stops nothing else: not another event, another submission, or the rest of a page."""

from datetime import timedelta

import pytest
from django.db import connection
from django.dispatch import Signal
from django.test import Client

from accounts.tokens import issue
from contacts.models import Country
from core.workers import Heartbeat
from logbook.models import Entry
from sop import panels, signals
from sop.deciding import standing_order
from sop.models import Event, Submission
from sop.receiving import claims, filing, intake, reading
from sop.tracking import alarms
from tests.sop.helpers import releases
from tests.sop.messages import GIBRALTAR, send, threat
from tests.sop.test_pages import stamps

pytestmark = pytest.mark.usefixtures("desk")
LINE = "This part of the page could not be shown"


def broken(*_, **__):
    Entry.objects.create(action=None)  # a database error, which spoils the transaction around it


def break_for(monkeypatch, module, name, event):
    real = getattr(module, name)
    monkeypatch.setattr(module, name, lambda given, *rest: 1 / 0 if given == event else real(given, *rest))


def test_one_events_fault_stops_neither_anothers_heads_up_nor_the_answer_to_its_bulletin(monkeypatch):
    bad = send(threat(quake=GIBRALTAR))
    Country.objects.update(standing_order="authorities")
    Event.objects.update(order_due=True)
    break_for(monkeypatch, standing_order, "_begin", bad)
    api = Client(headers={"Authorization": f"Bearer {issue('receiver')}"})
    response = api.post("/api/v1/bulletins", threat(), "text/plain")
    assert response.status_code == 201
    assert len(releases(Event.objects.get(pk=response.json()["event"]))) == 1
    with pytest.raises(ZeroDivisionError):
        intake.read_waiting()


@pytest.mark.parametrize(
    ("module", "step", "job", "deadline"),
    [
        (standing_order, "_end_hold_off", standing_order.act, "release_at"),
        (alarms, "_ring_next", alarms.chase, "chase_at"),
    ],
)
def test_a_job_reaches_every_event_and_then_fails(monkeypatch, clock, module, step, job, deadline):
    Country.objects.update(standing_order="all", hold_off=30, chase_officer_after=30)
    good, bad = send(threat()), send(threat(quake=GIBRALTAR))
    due = good.release_at
    Event.objects.update(**{deadline: due})
    break_for(monkeypatch, module, step, bad)
    clock.move_to(due)
    with pytest.raises(ZeroDivisionError):
        job()
    assert list(Event.objects.filter(**{deadline: due})) == [bad]


@pytest.mark.parametrize("trusted", [True, False])
def test_a_submission_that_cannot_be_filed_keeps_its_job_failing_and_holds_up_no_other(monkeypatch, clock, trusted):
    Country.objects.update(standing_order="authorities")
    bad = [intake.store(b"Bad", route="mailbox", trusted=trusted) for _ in range(intake.UNVERIFIED_EACH_RUN)]
    intake.store(threat(quake=GIBRALTAR).encode(), route="mailbox", trusted=trusted)
    with monkeypatch.context() as patch:
        patch.setattr(reading, "file_copy", lambda s, *a, **k: broken() if s in bad else filing.file_copy(s, *a, **k))
        for _run in range(2):
            with pytest.raises(ExceptionGroup):
                intake.read_waiting()
            clock.shift(claims.RETRY_AFTER + timedelta(seconds=1))
        assert list(Submission.objects.filter(read_at=None)) == bad
        assert len(releases(send(threat()))) == 1
        with pytest.raises(ExceptionGroup):
            intake.read_waiting()
        with pytest.raises(ExceptionGroup if trusted else intake.NotFiled):
            intake.read_waiting()
    clock.shift(claims.RETRY_AFTER + timedelta(seconds=1))
    intake.read_waiting()
    assert not Submission.objects.filter(read_at=None)


def test_a_fault_in_asking_the_routes_does_not_stop_the_standing_order():
    Country.objects.update(standing_order="authorities")
    Heartbeat().beat()
    signals.catching_up.connect(broken)
    try:
        assert len(releases(send(threat()))) == 1
    finally:
        signals.catching_up.disconnect(broken)


def test_a_listener_outside_a_transaction_begins_none_and_its_fault_is_no_answer(transactional_db):
    asked = Signal()
    signals.listen(asked, broken)
    signals.listen(asked, lambda: connection.in_atomic_block)
    assert [answer for _receiver, answer in asked.send(None)] == [None, False]


@pytest.fixture
def browse(signed_in, officer):
    return signed_in(officer)


@pytest.mark.parametrize("place", ["top", "evidence"])
def test_a_failing_panel_is_one_line_beside_the_others(monkeypatch, browse, place):
    monkeypatch.setitem(panels._panels, place, [broken, lambda event, user: f"{Event.objects.count()} event in all"])
    send(threat())
    for page in (browse.get("/").text, browse.get("/live/?showing=top").text):
        assert page.count(LINE) == 1
        assert "1 event in all" in page and "Barbados is threatened" in page


@pytest.mark.parametrize(
    ("part", "still_shown"),
    [
        ("evidence.regional_map", "First wave at Bridgetown"),
        ("evidence.latest_readings", "Our lines in the latest"),
        ("live.evidence_context", "released to partners yet"),
        ("live.checklist_context", "released to partners yet"),
        ("live.board.render_board", "Our lines in the latest"),
        ("live.board.stamp", "released to partners yet"),
        ("live.is_awaiting_partners", "released to partners yet"),
        ("summary.joinable", "released to partners yet"),
    ],
)
def test_the_verdict_and_the_buttons_outlive_any_other_part(monkeypatch, browse, part, still_shown):
    event = send(threat())
    monkeypatch.setattr(f"sop.console.{part}", broken)
    for page in (browse.get("/").text, browse.get("/live/?showing=top").text):
        assert "Barbados is threatened" in page and still_shown in page and 'data-alarm="urgent"' in page
        assert f"/events/{event.pk}/take/" in page and f"/events/{event.pk}/decide/" in page
        assert page.count(LINE) == (0 if part.endswith(("stamp", "partners")) else 1)


def test_a_part_comes_back_when_its_fault_has_passed(monkeypatch, browse):
    send(threat())
    with monkeypatch.context() as patch:
        patch.setattr("sop.console.evidence.regional_map", broken)
        held = stamps(browse.get("/"))
    assert "<svg" in browse.get("/live/", held).text
