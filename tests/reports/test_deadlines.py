from datetime import UTC, date, datetime, timedelta

import pytest

from bulletins.territories import TERRITORIES
from contacts.models import Country
from dispatch.models import Release
from dispatch.sending import outbox
from reports import deadlines, restore
from reports.models import Report
from sop.receiving.intake import receive_rehearsal
from sop.tracking import events
from tests.reports.conftest import START
from tests.sop.helpers import arrive, confirm, text

REMINDER = datetime(2027, 2, 16, 13, tzinfo=UTC)


def reminders():
    deadlines.remind()
    return Release.objects.filter(purpose=deadlines.PURPOSE).count()


@pytest.mark.parametrize(
    ("code", "start", "due"),
    [
        ("BB", START, date(2027, 2, 19)),
        ("TT", datetime(2027, 11, 22, 16, tzinfo=UTC), date(2027, 12, 6)),
        ("BB", datetime(2027, 11, 22, 16, tzinfo=UTC), date(2027, 12, 7)),  # Independence Day
        ("BB", datetime(2027, 2, 9, 2, tzinfo=UTC), date(2027, 2, 22)),  # still Monday there
        ("BB", datetime(2026, 12, 18, 16, tzinfo=UTC), date(2027, 1, 5)),
    ],
)
def test_ten_business_days(code, start, due):
    assert deadlines.business_day(Country(code=code, time_zone="America/Barbados"), start, 10) == due


def test_every_territory_has_a_calendar():
    for code in TERRITORIES:
        assert (
            date(2027, 2, 19)
            <= deadlines.business_day(Country(code=code, time_zone="UTC"), START, 10)
            < date(2027, 3, 1)
        )


def test_the_director_is_reminded_once_before_and_once_after(twilio, hold, clock, director):
    event = hold()
    clock(-1, REMINDER)
    assert reminders() == 0
    clock(0, REMINDER)
    assert (reminders(), reminders()) == (1, 1)
    outbox.send_due()
    [sent] = twilio.texts(director.mobile)
    assert "7 February is due on 19 February" in sent.body and sent.body.endswith(f"/reports/{event.pk}/")
    assert twilio.calls() == []

    clock(0, REMINDER + timedelta(days=6))
    assert reminders() == 2
    outbox.send_due()
    assert "was due on 19 February" in twilio.texts(director.mobile)[-1].body
    clock(0, REMINDER + timedelta(days=60))
    assert reminders() == 2


def test_a_drill_that_nobody_closed_is_still_due(hold, clock):
    hold(close=False)
    clock(0, REMINDER)
    assert reminders() == 1


def test_no_reminder_for_a_final_report_or_an_event_that_is_owed_none(no_rendering, hold, clock, finalise, officer):
    finalise(hold())
    hold(mode="practice", answers={})
    events.close(arrive("minor"), by=officer, reason="Nothing to do")
    [unplanned] = receive_rehearsal(text("threat").encode(), mode="exercise", scope="ptwc")
    events.close(unplanned.bulletin.event, by=officer)
    clock(0, REMINDER)
    assert reminders() == 0


def test_a_reminder_waits_while_a_threat_stands_and_a_real_alert_is_owed_a_report(hold, clock, officer):
    hold()
    clock(0, REMINDER)
    threat = arrive("threat")
    confirm(threat, "evacuate_all", officer)
    assert reminders() == 0
    confirm(threat, "retraction", officer)
    events.close(threat, by=officer)
    assert reminders() == 1
    assert Report.of(threat).due_on == date(2027, 3, 2)


def test_a_restore_sends_no_reminder_again(hold, clock):
    hold()
    clock(60, REMINDER)
    restore.never_resend()
    assert reminders() == 0


@pytest.mark.parametrize("step", ["_set_deadline", "_remind"])
def test_one_reports_fault_stops_no_other_reminder_and_fails_the_job(hold, clock, monkeypatch, step):
    hold(), hold(), hold()
    real, tried = getattr(deadlines, step), []
    monkeypatch.setattr(deadlines, step, lambda row: tried.append(row) or (1 / 0 if len(tried) == 1 else real(row)))
    clock(0, REMINDER)
    with pytest.raises(ZeroDivisionError):
        deadlines.remind()
    assert Release.objects.filter(purpose=deadlines.PURPOSE).count() == 2
