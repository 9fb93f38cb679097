"""A year of made-up drills for the demo, in which the country slowly gets better."""

import random
from dataclasses import asdict
from datetime import datetime, time, timedelta

from django.db import transaction
from django.utils import timezone

from contacts.models import Attachment, Contact, Country, Role, Staff
from core.templatetags.twfp import duration
from dispatch.models import Via
from drills.models import Drill
from reports import attachment_h, deadlines, document, responses, subjects, unanswered
from reports.evaluation import Finding, Grade
from reports.figures import Figures, work_out
from reports.models import FinalCopy, Improvement, Report
from reports.sample_drill import Answer, SampleDrill
from sop.models import Event, Step

# Days ago, hour, seconds to take and to release, typical response time, and indexes of partners who do not answer.
YEAR = (
    (362, 11, 104, 322, 92, (5, 9, 11, 13)),
    (303, 3, 188, 371, 118, (3, 7, 9, 11)),
    (240, 19, 66, 238, 74, (9, 11)),
    (181, 12, 43, 181, 58, (13,)),
    (122, 4, 97, 214, 71, (9, 11)),
    (61, 20, 52, 149, 49, (7, 9)),
    (3, 5, 38, 126, 41, (9,)),
)
TITLES = {3: "Night drill", 4: "Night drill", 5: "Dawn drill", 11: "Morning drill", 12: "Midday drill"}
OBJECTIVES = (
    "Release the drill message within 3 minutes of the start.",
    "Have every civil authority acknowledge within 5 minutes.",
    "Reach every partner in Attachments A, C, D and E.",
)
TARGETS = {
    "received": 1,
    "staff": 2,
    "agencies": 4,
    "sirens": 5,
    "media": 5,
    "evacuation": 10,
    "boats": 10,
    "roads": 15,
}
# By drill: the action, its owner, the days allowed, and what was done if it has been closed.
IMPROVEMENTS = {
    0: [("Check every number in the directory by telephone.", "Emergency Management", 30, "Four were corrected.")],
    1: [("Fit a louder speaker to the duty desk.", "Meteorological Service", 45, "Fitted and tested.")],
    4: [("Agree a night number with National television.", "Emergency Management", 30, "Master control answers.")],
    5: [("Name a deputy for the West coast sirens.", "Police Service", 45, "")],
    6: [
        ("Give the warden of the East coast church bell a mobile and a radio.", "Emergency Management", 30, ""),
        ("Replace the standby battery of the harbour siren.", "Port Authority", 21, ""),
    ],
}


@transaction.atomic
def create() -> None:
    """Needs a directory, an officer and a Director. A second call changes nothing."""
    if Drill.objects.filter(is_sample=True).exists():
        return
    country, contacts = Country.current(), list(Contact.objects.active())
    officer, director = (Staff.objects.filter(role=role).earliest("pk") for role in (Role.OFFICER, Role.DIRECTOR))
    dice = random.Random(2009)
    with country.localised():
        for index, (days_ago, hour, take, release, usual, silent) in enumerate(YEAR):
            is_last = index == len(YEAR) - 1
            start = datetime.combine(timezone.localdate() - timedelta(days=days_ago), time(hour), country.zone)
            answers = {
                contact: Answer(None) if place in silent else _answer(dice, contact, usual, is_last and place == 6)
                for place, contact in enumerate(contacts)
            }
            title = f"{TITLES.get(hour, 'Evening drill')} (sample data)"
            event = SampleDrill(title, start, take, release, answers, officer, director, "\n".join(OBJECTIVES)).write()
            report = _report(event, country, officer)
            _plan(report, index, director)
            if not is_last:
                _finalise(report, country, director)


def _answer(dice: random.Random, contact: Contact, usual: float, has_note: bool) -> Answer:
    seconds = round(8 + usual * dice.lognormvariate(-0.3 if contact.role else 0.2, 0.55))
    if has_note:
        return Answer(seconds, Via.LINK, "The siren's standby battery is flat.")
    if seconds > 200:
        return Answer(seconds, Via.RADIO if contact.radio else Via.TELEPHONE)
    return Answer(seconds, dice.choice([Via.CALL, Via.CALL, Via.LINK, Via.REPLY]) if contact.mobile else Via.CALL)


def _report(event: Event, country: Country, officer: Staff) -> Report:
    subject = subjects.of(event)
    [traffic] = responses.load([subject])
    result = work_out(traffic)
    authorities = [row.seconds for row in traffic.responses() if row.partner.attachment == Attachment.A]
    in_time = sum(seconds is not None and seconds <= 300 for seconds in authorities)
    findings = [
        Finding(OBJECTIVES[0], _grade(int((result.release or 0) <= 180), 1), f"It took {duration(result.release)}."),
        Finding(OBJECTIVES[1], _grade(in_time, len(authorities)), f"{in_time} of {len(authorities)} did."),
        Finding(OBJECTIVES[2], _grade(result.acknowledged, result.addressed), f"{result.silent} did not answer."),
    ]
    return Report.objects.create(
        event=event,
        comments="The duty desk was staffed by one officer, who used the telephone for those who stayed silent.",
        responsibilities={key: {"target": minutes} for key, minutes in TARGETS.items()},
        unanswered=unanswered.draft(traffic, attachment_h.deliveries_of(traffic.notifications)),
        unanswered_at=Step.objects.get(checklist__event=event, key="report").done_at,
        unanswered_by=officer,
        evaluation=[asdict(finding) for finding in findings],
        conclusions=_conclusions(result),
        due_on=deadlines.business_day(country, subject.started_at, deadlines.BUSINESS_DAYS),
    )


def _grade(count: int, total: int) -> str:
    return Grade.MET if count == total else Grade.PARTLY if count >= 0.8 * total else Grade.NOT_MET


def _conclusions(result: Figures) -> str:
    if (result.release or 0) > 180:
        return "The message took too long to leave the focal point. Each officer should practise SOP F monthly."
    return (
        "The focal point now gets the message out within its target. The weak link is the alerting device whose keeper "
        "can be reached in only one way. Every keeper should have a mobile, a radio and a named deputy."
    )


def _plan(report: Report, index: int, director: Staff) -> None:
    start = report.event.opened_at
    for action, owner, days, outcome in IMPROVEMENTS.get(index, ()):
        Improvement.objects.create(
            report=report,
            action=action,
            owner=owner,
            due_on=timezone.localdate(start) + timedelta(days=days),
            outcome=outcome,
            closed_at=start + timedelta(days=days - 5) if outcome else None,
            closed_by=director if outcome else None,
        )


def _finalise(report: Report, country: Country, director: Staff) -> None:
    """Finalise without a PDF, since each would delay the demo's start by seconds."""
    report.finalised_at, report.finalised_by = report.event.opened_at + timedelta(days=8, hours=2), director
    written = document.write(report, subjects.of(report.event), country)
    report.figures = asdict(written.figures)
    report.save()
    FinalCopy.objects.create(report=report, html=written.html, pdf=b"")
