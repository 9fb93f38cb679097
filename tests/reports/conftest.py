import io
from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone
from django.utils.html import strip_tags
from pypdf import PdfReader

from dispatch.chasing.acknowledgements import acknowledge
from dispatch.models import Notification
from dispatch.sending import outbox
from drills.models import Drill, DrillState
from reports import document, editing, figures, subjects
from reports.models import Report
from sop.locking import exclusive
from sop.receiving.filing import announce_drill
from sop.tracking import events
from tests.dispatch.fixtures import twilio  # noqa: F401
from tests.sop.helpers import confirm

START = datetime(2027, 2, 7, 9, 0, tzinfo=UTC)  # a Sunday, 05:00 in Barbados
ANSWERS = {"dmo": 10, "police": 20, "fire": 40, "defence": 70, "coast_guard": 100, "siren": 305}


def figures_of(event):
    return figures.results([subjects.of(event)])[0].figures


def words(html):
    return " ".join(strip_tags(html.replace("<", " <")).replace("&#8239;", "").replace("&#x27;", "'").split())


def pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


@pytest.fixture
def clock(time_machine):
    """clock(seconds, start) stops the clock so long after a start."""

    def move(seconds=0, start=START):
        time_machine.move_to(start + timedelta(seconds=seconds), tick=False)

    move()
    return move


@pytest.fixture
def answer(partners):
    def acknowledge_newest(event, key, via="link", **options):
        newest = Notification.objects.filter(release__topic=event.topic, contact=partners[key]).last()
        acknowledge(newest, via, **options)

    return acknowledge_newest


@pytest.fixture
def hold(clock, answer, officer, director):
    """Works SOP F through the product. `take` and `release` count from the start, and `answers` from the release."""

    def hold_drill(start=START, *, take=30, release=90, answers=ANSWERS, close=True, send=False, **fields):
        clock(0, start)
        drill = Drill(title="February drill", scheduled_at=start, started_at=start, state=DrillState.RUNNING, **fields)
        with exclusive():
            event = drill.event = announce_drill("DRILL.", mode=drill.mode, scope=drill.topic, by=director).event
            drill.save()
        if send:
            outbox.send_due()
        if take is not None:
            clock(take, start)
            events.take(event, officer)
        if release is not None:
            clock(release, start)
            confirm(event, "drill", officer)
            if send:
                outbox.send_due()
            for key, seconds in answers.items():
                clock(release + seconds, start)
                answer(event, key)
        if close:
            clock(900, start)
            events.close(event, by=officer)
        return event

    return hold_drill


@pytest.fixture
def read(country):
    """read(event) is the text of its report."""

    def text_of(event):
        with timezone.override(country.zone):
            return words(document.html_of(Report.of(event), subjects.of(event), country))

    return text_of


@pytest.fixture
def no_rendering(monkeypatch):
    """For tests of what is done with a PDF: its HTML stands in for it, which saves seconds."""
    monkeypatch.setattr(document, "render_pdf", lambda html, stylesheets: b"%PDF" + html.encode())


@pytest.fixture
def finalise(director):
    return lambda event: editing.finalise(event, by=director, revision=Report.of(event).revision)
