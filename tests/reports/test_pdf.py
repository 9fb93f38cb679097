"""Real PDFs, the command that writes one, and the demo's year of drills."""

import re
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone, translation

from contacts.models import Contact
from demo import country as demo_country
from dispatch.models import Delivery, Notification
from drills.models import Drill
from logbook.models import Entry
from reports import deadlines, document, sample_data, subjects
from reports.models import FinalCopy, Mailing, Report
from sop.models import Event
from tests.reports.conftest import START, pages

SECTIONS = (
    *("Timeline", "Trend", "Results by agency", "Who was never reached", "Attachment H: national"),
    *("Evacuation responsibilities", "Evaluation against the objectives", "This report adds no action"),
)


def test_page_one_gives_the_result_and_the_sections_follow_in_order(hold, finalise, tmp_path):
    hold(START - timedelta(days=60), release=150)
    event = hold()
    finalise(event)
    hold(START + timedelta(days=1), close=False)
    call_command("drill_report", "latest", "-o", tmp_path / "report.pdf")
    pdf = (tmp_path / "report.pdf").read_bytes()
    assert pdf == bytes(FinalCopy.objects.get().pdf)
    first, *rest = pages(pdf)
    assert "6 of 8 partners acknowledged the message." in first
    assert "Time to release 1 min 30 s 2 min 30 s" in first
    assert "Finalised on 7 February 2027" in first
    places = [" ".join(rest).index(section) for section in SECTIONS]
    assert places == sorted(places)


def test_a_crowd_with_long_names_keeps_to_page_one_and_is_all_listed(hold, country):
    names = [f"Station {number:03} <of> the district emergency committee & its volunteers" for number in range(40)]
    Contact.objects.bulk_create(Contact(attachment="A", organisation=name, radio="VHF 1") for name in names)
    hold(START - timedelta(days=60))
    event = hold()
    with timezone.override(country.zone):
        first, *rest = pages(document.pdf_of(Report.of(event), subjects.of(event), country))
    assert "6 of 48 partners" in first and "Draft of 7 February 2027" in first
    record = " ".join(rest).partition("Attachment H: national")[2]
    assert all(name[:16] in record for name in names)


def test_a_charts_numbers_are_not_written_in_the_readers_style(hold, country):
    event = hold()
    with translation.override("fr"):
        html = document.html_of(Report.of(event), subjects.of(event), country)
    assert re.search(r' x="\d+\.\d"', html) and not re.search(r'="\d+,\d+"', html)


@pytest.mark.parametrize(
    ("which", "cause"),
    [
        ("latest", "No drill has been held"),
        ("7", "no drill or event number 7"),
        ("9" * 30, "no drill"),
        ("x", "neither"),
    ],
)
def test_the_command_names_what_is_wrong(country, tmp_path, which, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("drill_report", which, "-o", tmp_path / "report.pdf")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_the_demos_report_needs_no_demo_to_have_run(installation):
    installation.run("drill_report", "latest", "--demo", "-o", "sample.pdf")
    assert all("SAMPLE DATA" in page for page in pages((installation.folder / "sample.pdf").read_bytes()))
    assert not (installation.home / "twfp.db").exists()


def test_the_sample_year_is_marked_and_leaves_nothing_to_send(db, time_machine):
    demo_country.prepare()
    sample_data.create()
    starts = list(Drill.objects.filter(is_sample=True).values_list("started_at", flat=True))
    assert len(starts) == Event.objects.count() == 7
    assert timedelta(days=350) < starts[-1] - starts[0] < timedelta(days=366) and starts[-1] < timezone.now()
    assert all(entry.summary.startswith("Sample data") for entry in Entry.objects.filter(topic__startswith="event:"))
    assert all("SAMPLE DATA" in copy.html for copy in FinalCopy.objects.all()) and FinalCopy.objects.count() == 6

    time_machine.move_to(timezone.now() + timedelta(days=30))
    deadlines.remind()
    assert not Event.objects.open() and not Mailing.objects.exists()
    assert not Delivery.objects.exclude(due_at=None, poll_at=None) and not Notification.objects.exclude(climb_at=None)
    assert not Notification.objects.filter(release__purpose=deadlines.PURPOSE)
