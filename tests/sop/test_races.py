"""Two people, or two routes, at the same instant: on real threads with their own connections."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connections

from contacts.models import Country
from logbook.models import Entry
from sop.deciding.decisions import Overtaken, decide
from sop.models import Bulletin, Event, Step
from sop.protocol import checklists
from sop.receiving import intake
from tests.sop.helpers import duty_alarms, post, releases
from tests.sop.messages import send, threat

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("desk")]


def together(*jobs):
    start = threading.Barrier(len(jobs))

    def run(job):
        start.wait()
        try:
            return job()
        except Overtaken as refusal:
            return refusal
        finally:
            connections.close_all()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


def deciding(event, action, by):
    return lambda: decide(Event.objects.get(pk=event.pk), action, by=by, revision=event.revision, reason="Agreed")


def test_officers_who_confirm_together_send_once(officer, director):
    event = send(threat())
    results = together(*[deciding(event, "evacuate_all", person) for person in (officer, director) * 2])
    assert set(results) == {event.decisions.get()}
    assert len(releases(event)) == 1


def test_of_two_different_decisions_one_is_sent_and_the_other_is_told(officer, director):
    event = send(threat())
    results = together(deciding(event, "evacuate_all", officer), deciding(event, "stand_by", director))
    assert sum(isinstance(result, Overtaken) for result in results) == 1
    assert len(releases(event)) == 1


def test_copies_that_come_together_make_one_event_one_alarm_and_one_heads_up():
    Country.objects.update(standing_order="authorities")
    message = threat()
    together(*[lambda route=route: post(message, route=route) for route in "abcd"], intake.read_waiting)
    event = Event.objects.get()
    assert Bulletin.objects.get().receipts.count() == 4
    assert (len(duty_alarms(event)), len(releases(event))) == (1, 1)


def test_steps_ticked_together_are_all_kept_and_logged_once(officer, director):
    ids = list(send(threat()).checklists.get().steps.filter(key__in=["review", "report"]).values_list("pk", flat=True))
    together(
        *[lambda pk=pk, by=by: checklists.tick(Step.objects.get(pk=pk), by) for pk in ids for by in (officer, director)]
    )
    assert Step.objects.filter(outcome="done").count() == Entry.objects.filter(action="step.done").count() == 2
