import re
import shutil
import subprocess
from dataclasses import replace
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from adaptation import manual, manual_pages, script_editing
from adaptation.models import FocalPoint, Printing
from contacts import directory
from contacts.models import Contact, Country, Staff, VulnerableArea
from contacts.script_texts import SCRIPTS
from core.pdf import PdfUnavailable
from sop.models import Action
from sop.protocol import procedures
from sop.protocol.steps import SHIPPED, Branch
from sop.telling import audiences
from tests.sop.helpers import arrive

PRINT = "/manual/print/"


def html(language="en"):
    return manual_pages.as_html(manual.Manual(), language)


def words(language="en"):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", html(language))).split())


def reword_step(by):
    first, *rest = SHIPPED["C"]
    procedures.revise(by=by, steps={"C": [replace(first, text="Wake the supervisor."), *rest]})


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
@pytest.mark.parametrize(("paper", "size"), [("letter", "612 x 792"), ("a4", "595.276 x 841.89")])
def test_the_pdf_is_dated_on_every_page_and_its_page_numbers_lead_where_they_say(client, partners, paper, size):
    response = client.post(PRINT, {"language": "en", "paper": paper})
    if "Pango" in response.content.decode("latin-1") and response.status_code == 503:
        pytest.skip("Pango is not installed")

    def read(*command):
        return subprocess.run(command, input=response.content, capture_output=True, check=True).stdout.decode()

    assert size in read("pdfinfo", "-")
    pages = [" ".join(page.split()) for page in read("pdftotext", "-layout", "-", "-").split("\f")[:-1]]
    printed = Printing.objects.get().at.astimezone(Country.current().zone)
    assert all(f"{printed:%B %Y, %H:%M}" in page for page in pages)
    sop_a = pages[int(re.search(r"Start SOP A\. page (\d+)", pages[0])[1]) - 1]
    assert "SOP A: Caribbean earthquake" in sop_a and "close the event" in sop_a
    stations, script = re.search(r"broadcast script .*? List: page (\d+) To evacuate, read: page (\d+)", sop_a).groups()
    assert "National radio +1 246-555-0106" in pages[int(stations) - 1]
    assert "This is an urgent tsunami warning for Barbados" in pages[int(script) - 1]


def test_it_holds_every_part_filled_in(director, partners):
    VulnerableArea.objects.create(name="Sandy Cay", outlying=True).devices.add(partners["siren"])
    FocalPoint.objects.create(person="Chief forecaster", second_fax="+12465550171")
    directory.retire(partners["cell"], director)
    reword_step(director)
    script_editing.revise("G", "en", "Sail out.", "Boats of {country} <all> sail out.", director)
    text = words()
    for part in [
        *(f"SOP {letter}:" for letter in "ABCDEF"),
        *(f"Attachment {letter}:" for letter in "ABCDEFGHIJ"),
        *(str(script.title) for key, script in SCRIPTS.items() if not key.startswith("heads_up")),
        *("Routing chart", "BRIDGETOWN", "Heavy furniture has overturned", "Signature", "Contact form for PTWC"),
        *("Outlying islands and cays Sandy Cay Harbour siren", "Chief forecaster", "555-0171", "555-0191"),
        *("Wake the supervisor.", "Boats of Barbados <all> sail out."),
    ]:
        assert part in text
    assert "Mobile network" not in text and not re.search(r"[{}]|%\(", text)
    assert set(re.findall(r'href="#([^"]+)"', html())) <= set(re.findall(r' id="([^"]+)"', html()))


@pytest.mark.parametrize(
    ("sample", "action"),
    [
        *(("threat", action) for action in (Action.EVACUATE_ALL, Action.CLEAR_BEACHES, Action.STAND_BY)),
        *(("no_threat", Action.NO_THREAT), ("final", Action.REPORT_FINAL), ("test", Action.REPORT_TEST)),
        ("exercise", Action.DRILL),
    ],
)
def test_the_paper_names_the_script_that_the_computer_would_send(partners, clock, sample, action):
    event = arrive(sample)
    branch = {Action.EVACUATE_ALL: Branch.ALERT, Action.CLEAR_BEACHES: Branch.ALERT, Action.STAND_BY: Branch.STAND_BY}
    on_paper = {
        line.row.step.audience: line.beach_script if action == Action.CLEAR_BEACHES else line.script
        for line in manual_pages.tick_list(manual.Manual(), "F" if action == Action.DRILL else event.sop)
        if line.row.step.branch == branch.get(action, "")
    }
    sent = {group.audience: group.script for group in audiences.plan(event, action, with_devices=True)}
    assert sent and sent.items() <= on_paper.items()


@pytest.mark.parametrize(("language", "month", "mark"), [("es", "marzo", "SIMULACRO"), ("fr", "mars", "EXERCICE")])
def test_another_language_keeps_the_scripts_that_the_partners_need(country, clock, language, month, mark):
    text = words(language)
    assert month in text.lower() and mark in text and "English DRILL. This is a national tsunami drill" in text


@pytest.mark.parametrize(("zone", "row"), [("America/Barbados", "Local 20 21"), ("America/Nassau", "18 Summer 20 21")])
def test_the_table_of_hours(country, zone, row):
    Country.objects.update(time_zone=zone)
    assert row in words()


CHANGES = {
    "the country's settings": lambda by: Country.objects.update(ptwc_phone="+1 808 555 0100"),
    "the procedures": reword_step,
    "the partners": lambda by: Contact.objects.filter(role="fire").update(mobile="+12465550166"),
    "the vulnerable areas": lambda by: VulnerableArea.objects.create(name="Sandy Cay"),
    "the scripts": lambda by: script_editing.revise("G", "en", "Sail out.", "Sail out now.", by),
    "the staff": lambda by: Staff.objects.update(phone="+12465550167"),
    "the focal point's details": lambda by: FocalPoint.objects.create(person="Chief"),
}


@pytest.mark.parametrize("part", CHANGES)
def test_the_last_one_printed_goes_out_of_date_and_says_why(clock, client, director, partners, part):
    assert "has not been printed" in client.get("/manual/").text
    client.post(PRINT, {"from_browser": "", "language": "fr"})
    Contact.objects.update(confirmed_at=timezone.now(), failure="Busy")  # none of these is on paper
    script_editing.revise("F", "en", "Go uphill.", str(SCRIPTS["F"].full), director)
    assert "is up to date" in client.get("/manual/").text
    CHANGES[part](director)
    assert f"printed on 4 March 2027 is out of date. Changed since: {part}." in unescape(client.get("/manual/").text)


def test_a_pdf_that_fails_is_not_recorded_and_the_browser_can_print(client, monkeypatch):
    def fail(*args):
        raise PdfUnavailable("No Pango here.")

    monkeypatch.setattr(manual_pages, "render_pdf", fail)
    response = client.post(PRINT)
    assert response.status_code == 503 and "No Pango here." in response.text
    assert not Printing.objects.exists()
    assert "adaptation/manual.css" in client.get("/manual/read/?language=nonsense").text


def test_more_rows_take_no_more_queries(partners):
    def queries():
        with CaptureQueriesContext(connection) as made:
            html()
        return len(made)

    VulnerableArea.objects.create(name="First")
    few = queries()
    for number in range(5):
        device = Contact.objects.create(attachment="C", organisation=f"Siren {number}", radio="VHF 9")
        VulnerableArea.objects.create(name=f"Bay {number}").devices.add(device)
    assert queries() == few


@pytest.mark.usefixtures("pdfs_as_html")
def test_the_open_page_says_that_it_is_printed(officer, page_for):
    page = page_for(officer)
    page.goto("/manual/")
    page.get_by_text("The manual has not been printed.").wait_for()
    with page.expect_download():
        page.get_by_role("button", name="Make the PDF").click()
    page.get_by_text("The last manual printed is up to date.").wait_for()
    page.get_by_text("Last printed:").wait_for()
    assert not page.get_by_text("has not been printed").count()
