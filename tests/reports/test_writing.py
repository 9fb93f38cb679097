"""Filling a report in, finalising it, and its improvement plan, through the pages."""

import csv
import io
from datetime import date, timedelta

import pytest

from contacts.models import Contact
from core.pdf import PdfUnavailable
from logbook.log import record
from logbook.models import Entry
from reports import activity, document, editing, subjects
from reports.models import Improvement, Report
from sop.locking import Refused
from sop.models import Step
from sop.tracking import events
from tests.reports.conftest import START, figures_of, words
from tests.sop.helpers import arrive

ACTION = {"action": "Buy a radio", "owner": "Fire Service", "due_on": "2027-03-01"}


def url(event, page=""):
    return f"/reports/{event.pk}/{page}"


def test_step_7_is_drafted_and_submitting_it_ticks_the_step(hold, officer, director, signed_in, read):
    event, client = hold(close=False), signed_in(officer)
    assert url(event, "unanswered/") in client.get(event.get_absolute_url()).text
    draft = client.get(url(event, "unanswered/")).context["form"].initial["text"]
    assert draft.startswith("2 partners did not acknowledge") and "National radio (D)." in draft
    assert "Police" not in draft

    assert client.post(url(event, "unanswered/"), {"text": " "}).status_code == 400
    response = client.post(url(event, "unanswered/"), {"text": f"{draft}\n\nI also sent a runner."})
    assert response.url == event.get_absolute_url()
    assert "I also sent a runner. Submitted on 7 February 2027" in read(event)
    assert Step.objects.get(key="report").done_by == officer
    assert "has reported on the unanswered contacts" in signed_in(director).get("/drills/").text


def test_comments_are_shown_as_text(hold, officer, signed_in):
    event, client = hold(), signed_in(officer)
    client.post(url(event, "record/"), {"recorder_name": "Clerk", "recorder_title": "Grade 2", "comments": "<b>Rain"})
    page = client.get(url(event)).text
    assert "&lt;b&gt;Rain" in page
    assert "Name of the recorder Clerk Title of the recorder Grade 2" in words(page)
    assert Entry.objects.get(action="report.amended").detail["comments"] == "<b>Rain"


def test_responsibilities_take_logged_times_and_carry_their_targets_over(hold, officer, signed_in, read):
    event, client = hold(), signed_in(officer)
    entered = {"sirens_agency": "Port", "sirens_target": "5", "roads_agency": "Police", "roads_target": "15"}
    refused = client.post(url(event, "responsibilities/"), entered | {"roads_actual": "soon"})
    assert refused.status_code == 400 and 'value="Port"' in refused.text
    assert "Close roads and open the evacuation routes (Actual): Enter a number." in refused.text

    client.post(url(event, "responsibilities/"), entered | {"roads_actual": "12"})
    assert "alarms sounded Port 5 late 6.6*" in read(event)
    assert "evacuation routes Police 15 12.0 " in read(event)
    assert "evacuation routes Police 15 – " in read(hold(START + timedelta(days=60)))


def test_a_real_events_responsibilities_count_from_the_earthquake(clock, partners, read):
    event = arrive("threat")
    minutes = (START - event.bulletins.get().origin).total_seconds() / 60
    assert minutes > 0
    assert f"– {minutes:.1f}* Call the staff in" in read(event)


def test_evaluation_follows_the_drills_objectives(hold, director, signed_in, read):
    event, client = hold(objectives="Be quick\nReach everyone"), signed_in(director)
    assert "Objectives Not evaluated" in read(event)
    fields = {"objective_0": "Be quick", "result_0": "met", "comment_0": "90 s", "objective_1": "Reach everyone"}
    client.post(url(event, "evaluation/"), fields | {"conclusions": "Buy radios."})
    text = read(event)
    assert "Met: 1 of 2. Not evaluated: 1." in text and "Buy radios." in text
    assert "Be quick Met 90 s Reach everyone Not evaluated" in text


def test_an_action_stays_open_across_reports_until_closed(no_rendering, hold, finalise, director, signed_in, read):
    first, client = hold(), signed_in(director)
    assert client.post(url(first, "actions/add/"), ACTION | {"owner": ""}).status_code == 400
    for _double_click in range(2):
        client.post(url(first, "actions/add/"), ACTION)
    action = Improvement.objects.get()
    finalise(first)
    second, client = hold(START + timedelta(days=60)), signed_in(director)
    assert "Still open from earlier reports Action Owner Due State Buy a radio Fire Service 1 Mar 2027 Overdue" in read(
        second
    )
    assert "Buy a radio" in client.get("/drills/").text

    client.post(f"/reports/actions/{action.pk}/", ACTION | {"owner": "Police Force"})
    client.post(f"/reports/actions/{action.pk}/close/", {"outcome": "Bought"})
    action.refresh_from_db()
    assert (action.owner, action.outcome, action.closed_by) == ("Police Force", "Bought", director)
    assert client.post(f"/reports/actions/{action.pk}/", ACTION).status_code == 400
    assert "Buy a radio" not in read(second) + client.get("/drills/").text
    assert "Buy a radio Fire Service 1 Mar 2027 Open" in read(first)


def test_finalising_freezes_the_page_the_pdf_and_the_figures(
    no_rendering, hold, clock, answer, director, signed_in, read
):
    event, client = hold(), signed_in(director)
    assert "DRAFT" in read(event)
    assert client.post(url(event, "finalise/"), {"revision": 0}).status_code == 302
    before = read(event), client.get(url(event, "report.pdf")).content, figures_of(event)
    assert "DRAFT" not in before[0] and "Finalised on 7 February 2027" in before[0]
    assert Step.objects.get(key="summary_report").done_by == director

    clock(1000)
    answer(event, "radio", note="Sorry")
    hold(START - timedelta(days=1))
    clock(2000)
    for page, fields in (("record/", {"comments": "Later"}), ("actions/add/", ACTION), ("unanswered/", {"text": "x"})):
        assert "can no longer be changed" in client.post(url(event, page), fields).text
    assert client.post(url(event, "finalise/"), {"revision": 0}).status_code == 302
    assert (read(event), client.get(url(event, "report.pdf")).content, figures_of(event)) == before
    assert Entry.objects.filter(action="report.finalised").count() == 1


def test_what_is_not_over_cannot_be_finalised(hold, finalise):
    with pytest.raises(Refused, match="still under way"):
        finalise(hold(close=False))
    with pytest.raises(Refused, match="still open"):
        finalise(arrive("threat"))


def test_a_final_report_says_when_its_event_has_reopened(no_rendering, clock, finalise, officer, signed_in):
    event = arrive("statement")
    events.close(event, by=officer, reason="Nothing more came")
    finalise(event)
    assert "was reopened" not in signed_in(officer).get(url(event)).text
    clock(300)
    arrive("threat", origin=event.bulletins.get().origin)
    assert "was reopened" in signed_in(officer).get(url(event)).text


def test_an_edit_made_while_the_pdf_renders_is_not_frozen_out(hold, finalise, officer, monkeypatch):
    event = hold()
    monkeypatch.setattr(document, "render_pdf", lambda *_: editing.amend(event, by=officer, comments="Wait") or b"%PDF")
    with pytest.raises(Refused, match="changed while you were reading"):
        finalise(event)
    assert (Report.of(event).is_final, Report.of(event).comments) == (False, "Wait")


def test_without_a_pdf_the_cause_is_shown_and_nothing_is_finalised(hold, director, signed_in, monkeypatch):
    def fail(*_):
        raise PdfUnavailable("PDFs need the Pango library")

    monkeypatch.setattr(document, "render_pdf", fail)
    event, client = hold(), signed_in(director)
    assert "need the Pango" in client.get(url(event, "report.pdf"), follow=True).text
    assert "need the Pango" in client.post(url(event, "finalise/"), {"revision": 0}).text
    assert not Report.of(event).is_final


def test_the_activity_log_bears_the_figures_out_and_holds_no_formula(hold, partners, officer, director, signed_in):
    Contact.objects.filter(pk=partners["police"].pk).update(organisation="=SUM(A1)")
    hold(START - timedelta(days=1))
    event = hold()
    record("drill.added", "Planned in secret", topic=event.drill.topic, director_only=True)

    def rows_for(person):
        return list(
            csv.DictReader(io.StringIO(signed_in(person).get(url(event, "log.csv")).content.decode("utf-8-sig")))
        )

    rows = rows_for(officer)
    times = [(row["action"], float(row["seconds_from_start"])) for row in rows]
    assert {("event.taken", 30), ("event.decided", 90), ("event.closed", 900)} <= set(times)
    assert [at - 90 for action, at in times if action == "notification.acknowledged"] == [10, 20, 40, 70, 100, 305]
    assert {date.fromisoformat(row["time_local"][:10]) for row in rows} == {START.date()}
    assert "'=SUM(A1)" in [row["who"] for row in rows]
    assert not [cell for row in rows for cell in row.values() if cell.startswith("=")]
    assert [row["summary"] for row in rows_for(director) if row not in rows] == ["Planned in secret"]


def test_the_activity_log_keeps_its_order_when_the_clock_is_set_back(hold, director, country):
    text = activity.as_csv(subjects.of(hold(release=-3600, answers={})), country, director)
    assert text.index("event.taken") < text.index("event.decided")
