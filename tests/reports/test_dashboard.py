from datetime import timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from contacts.models import Contact
from drills.models import Drill, DrillState
from reports import overview, subjects
from tests.reports.conftest import ANSWERS, START, words


def test_with_no_drill_it_says_so(director, signed_in):
    text = words(signed_in(director).get("/drills/").text)
    assert "No drill has been held yet." in text and "No report is due." in text


def test_trends_absentees_and_what_is_due(hold, twilio, partners, director, signed_in):
    hold(START - timedelta(days=120), release=200, answers=ANSWERS | {"cell": 5}, send=True)
    hold(START - timedelta(days=60), release=150, answers={"police": 5}, send=True)
    hold(send=True)
    Drill.objects.create(title="Lost drill", scheduled_at=START - timedelta(days=9), state=DrillState.MISSED)
    page = signed_in(director).get("/drills/").text
    assert 'aria-label="Time to release: 3 min 20 s, 2 min 30 s, 1 min 30 s"' in page
    text = words(page)
    assert "National radio Missed 3 of the last 3 ✗ ✗ ✗ Mobile network Missed 2 of the last 3 ✓ ✗ ✗ The marks" in text
    assert "9 Dec 2026 Overdue since 23 Dec" in text and "7 Feb 2027 Due 19 Feb" in text
    assert "Lost drill , 29 Jan 2027 Missed" in text

    Contact.objects.filter(pk=partners["radio"].pk).update(retired_at=START)
    assert "National radio" not in signed_in(director).get("/drills/").text


def test_a_message_that_we_withdrew_unsent_is_nobodys_miss(twilio, hold):
    for days in (0, 1):
        hold(START + timedelta(days=days), answers={})
    assert overview.absentees(subjects.load(subjects.comparable())) == []


def test_a_surprise_is_shown_to_the_director_alone(director, officer, observer, signed_in):
    def seen_by_the_others():
        return [words(signed_in(person).get("/drills/").text) for person in (officer, observer)]

    before = seen_by_the_others()
    Drill.objects.create(title="Ambush", scheduled_at=timezone.now() + timedelta(days=1), surprise=True)
    Drill.objects.create(title="Lost", scheduled_at=timezone.now(), surprise=True, state=DrillState.MISSED)
    assert seen_by_the_others() == before
    assert "Ambush" in signed_in(director).get("/drills/").text


def test_queries_do_not_grow_with_drills_or_partners(hold, director, signed_in):
    def count(event):
        client, counts = signed_in(director), []
        for address in ("/drills/", f"/reports/{event.pk}/"):
            client.get(address)
            with CaptureQueriesContext(connection) as queries:
                assert client.get(address).status_code == 200
            counts.append(len(queries))
        return counts

    hold(START - timedelta(days=1))
    few = count(hold())
    Contact.objects.bulk_create(Contact(attachment="D", organisation=f"Station {n}", radio="VHF 1") for n in range(40))
    assert count([hold(START + timedelta(days=days)) for days in (1, 2, 3)][-1]) == few
