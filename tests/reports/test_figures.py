"""The figures, against drills and events whose times are set here."""

from datetime import timedelta

import pytest

from dispatch.chasing.acknowledgements import acknowledge
from dispatch.models import Notification
from dispatch.releasing.releases import Message, release
from dispatch.sending import outbox
from drills import planning, running
from drills.models import Drill
from reports import charts, figures, subjects
from reports.figures import Figures
from sop.tracking import events, regrouping
from sop.tracking.first_signs import start_without_bulletin
from tests.reports.conftest import ANSWERS, START, figures_of
from tests.sop.helpers import arrive, confirm


def days_before(count):
    return START - timedelta(days=count)


def test_the_five_figures(hold, read):
    event = hold()
    assert figures_of(event) == Figures(addressed=8, acknowledged=6, median=55, slowest=305, take=30, release=90)
    assert (
        "Time to take the event 30 s Time to release 1 min 30 s Share acknowledged 75 % "
        "Median response 55 s Slowest response 5 min 5 s"
    ) in read(event)
    assert "6 of 8 partners acknowledged" in read(event) and "further bulletin" not in read(event)
    assert "Never reached National radio; Mobile network" in read(event)


def test_alarms_to_our_own_staff_are_no_responses(hold):
    event = hold(answers={}, close=False)
    alarms = Notification.objects.filter(release__topic=event.topic, release__to_staff=True)
    assert alarms
    for alarm in alarms:
        acknowledge(alarm, "call")
    assert figures_of(event) == Figures(addressed=8, acknowledged=0, take=30, release=90)


def test_a_notice_that_is_no_decision_is_not_the_release(hold, partners):
    event = hold(release=None, close=False)
    notice = Message(partners["police"], "Suspended", "Suspended", "en")
    release(key="k", topic=event.topic, mode="drill", purpose="suspension", title="Suspended", messages=[notice])
    assert figures_of(event) == Figures(take=30)


def test_a_first_drill_with_no_acknowledgements(hold, read):
    text = read(hold(answers={}))
    assert "No partner acknowledged the message." in text
    assert "Share acknowledged 0 % Median response – Slowest response –" in text
    assert "There is no earlier drill to compare with." in text
    assert "and 2 others" in text
    assert "faster" not in text and "slower" not in text


def test_a_drill_that_nobody_took(hold, read):
    text = read(hold(take=None, release=None))
    assert "No message was released to any partner. No officer took the event." in text
    assert "Time to take the event – Time to release – Share acknowledged –" in text
    assert "Every partner acknowledged" not in text


@pytest.mark.parametrize(
    ("done", "total", "share"), [(1999, 2000, 99), (1, 2000, 1), (5, 8, 63), (8, 8, 100), (0, 8, 0), (0, 0, None)]
)
def test_a_share_is_never_rounded_to_everyone_or_nobody(done, total, share):
    assert Figures(total, done).share == share


def test_a_charts_times_stay_exact_past_the_hour():
    assert [charts.short(seconds) for seconds in (0, 65, 3599, 9000)] == ["0:00", "1:05", "59:59", "2h30"]


def test_comparison_with_earlier_drills(hold, twilio, read):
    hold(days_before(180), take=20, release=300, answers=dict.fromkeys([*ANSWERS, "radio", "cell"], 60))
    hold(days_before(120), take=80, release=200, answers={})
    hold(days_before(60), take=30, release=100, answers={"dmo": 10, "police": 30}, send=True)
    event = hold()
    hold(START + timedelta(days=60), take=1, release=2)
    rows = figures.compare(figures_of(event), figures.results(subjects.before(subjects.of(event))))
    assert [(row.value, row.last, row.usual, row.best, row.change, row.trend) for row in rows] == [
        ("30 s", "30 s", "30 s", "20 s", "No change", "same"),
        ("1 min 30 s", "1 min 40 s", "3 min 20 s", "1 min 40 s", "10 s faster", "better"),
        ("75%", "25%", "25%", "100%", "50 points up", "better"),
        ("55 s", "20 s", "40 s", "20 s", "35 s slower", "worse"),
        ("5 min 5 s", "30 s", "45 s", "30 s", "4 min 35 s slower", "worse"),
    ]
    assert "That is 10 s sooner than in the last drill." in read(event)
    assert "Police Force Acknowledged 20 s 30 s Fire Service Acknowledged 40 s none" in read(event)


def test_practices_and_suspended_drills_are_not_compared_with(hold, read):
    practice = hold(days_before(9), mode="practice", answers={})
    suspended = hold(days_before(8), suspended_at=days_before(8))
    assert subjects.before(subjects.of(hold())) == []
    assert "This was a practice." in read(practice)
    assert "A real event suspended this drill." in read(suspended)


def test_an_answer_counts_within_the_hour_even_if_the_drill_was_closed_sooner(hold, clock, answer, read):
    event = hold(answers={})
    clock(90 + 3600)
    answer(event, "police")
    clock(90 + 3601)
    answer(event, "fire")
    assert (figures_of(event).acknowledged, figures_of(event).slowest) == (1, 3600)
    assert "Fire Service Acknowledged only after the end none" in read(event)


def test_a_drills_own_message_is_no_further_bulletin(hold, read):
    event = hold()
    Drill.objects.update(started_at=START - timedelta(milliseconds=40))
    assert "further bulletin" not in read(event)


def test_a_real_event_is_measured_by_its_alert_and_not_its_stand_by(clock, answer, officer, read):
    event = arrive("statement")
    clock(45)
    confirm(event, "stand_by", officer)
    answer(event, "police")
    clock(375)
    assert arrive("threat", origin=event.bulletins.get().origin) == event
    clock(400)
    confirm(event, "evacuate_all", officer, reason="To be safe")
    clock(412)
    answer(event, "fire")
    assert figures_of(event) == Figures(addressed=8, acknowledged=1, median=12, slowest=12, take=45, release=400)
    text = read(event)
    assert "Event Summary Report" in text and "Drill Summary Report" not in text
    assert "Acknowledged another message at 05:00:45" in text
    assert "A further bulletin had come 25 s before the release." in text
    assert "Stand by 05:00:45 1 of 4" in text


def test_acknowledging_an_update_answers_the_alert(clock, answer, officer):
    event = arrive("threat")
    clock(60)
    confirm(event, "clear_beaches", officer, reason="Small waves")
    clock(100)
    confirm(event, "evacuate_all", officer, reason="To be safe")
    clock(110)
    answer(event, "police")
    answer(event, "siren")  # whom only the update addressed
    assert figures_of(event) == Figures(addressed=8, acknowledged=2, median=30, slowest=50, take=60, release=60)


def test_a_scripted_exercise_runs_from_its_first_bulletin(clock, answer, officer, director, read):
    drill = Drill(
        title="Caribe Wave",
        mode="exercise",
        type="functional",
        scenario="leeward",
        scheduled_at=START,
        speed=5,
        trigger="hand",
    )
    running.start(planning.add(drill, by=director), by=director)
    clock(50)
    confirm(drill.event, "evacuate_all", officer, reason="To be safe")
    clock(65)
    answer(drill.event, "police")
    running.end(drill, by=director)
    assert figures_of(drill.event) == Figures(addressed=8, acknowledged=1, median=15, slowest=15, take=50, release=50)
    text = read(drill.event)
    assert "Caribe Wave Functional exercise" in text and "did not run in real time" in text
    assert "Times are minutes after the earthquake" in text


def test_joined_events_share_one_clock(clock, partners, officer):
    felt = start_without_bulletin("felt", by=officer)
    clock(200)
    other = start_without_bulletin("volcano", by=officer)
    confirm(other, "evacuate_all", officer, reason="To be safe")
    kept = regrouping.merge(felt, other, by=officer)
    assert (kept, figures_of(kept).take, figures_of(kept).release) == (other, 0, 200)


def test_attachment_h_fills_itself_in(twilio, hold, clock, answer, officer, read):
    event = hold(answers={}, close=False, send=True)
    clock(95)
    for number in ("+12465550101", "+12465550106"):
        twilio.report(twilio.texts(number)[0], "delivered")
    twilio.report(twilio.texts("+12465550107")[0], "undelivered", 30005)
    twilio.report(twilio.calls("+12465550107")[0], "no-answer")
    clock(110)
    answer(event, "police", name="Sergeant", note="Siren 3 has failed")
    clock(300)
    answer(event, "coast_guard", "radio", by=officer)
    outbox.send_due()
    clock(600)
    events.close(event, by=officer)

    text = read(event)
    for expected in (
        "Started Sunday 7 February 2027, 05:00:00 (09:00 UTC) Ended Sunday 7 February 2027, 05:10:00",
        "Name of the recorder Duty officer Title of the recorder Duty officer",
        "Console alarm 05:00:00 05:00:30",
        "Text 05:01:35 (2) 05:01:50 by link Sent: 8. Failed: 1.",
        "Call not confirmed none Sent: 8. Not answered: 1.",
        "05:05:00 by radio Logged by the officer.",
        "Police Force, Sergeant 05:01:35 05:01:50 by link 20 s",
        "National radio 05:01:35 none",
        "National radio Delivered, not acknowledged",
        "Mobile network Nothing got through",
        "Harbour siren Sent, not known to be delivered",
        "Mobile network (E). Call (…0107) at 05:01:30: no answer",
        "Police Force Siren 3 has failed",
    ):
        assert expected in text
    assert "5550107" not in text


def test_an_attachment_with_nobody_in_it_is_on_page_one(hold, partners, read):
    partners["cell"].delete()
    assert "Nobody to notify Cell providers" in read(hold())
