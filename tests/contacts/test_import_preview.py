"""The preview page: its choices, and that only what it showed is imported."""

from html.parser import HTMLParser

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from contacts.models import Contact, ImportChoice
from contacts.sheets import cells
from tests.contacts.test_import import listed, load
from tests.contacts.test_import_columns import NIGHT_LINE, ways


class Fields(HTMLParser):
    """What a browser would post from a page."""

    def __init__(self, page):
        super().__init__()
        self.values, self.select = {}, None
        self.feed(page.text)

    def handle_starttag(self, tag, attributes):
        has = dict(attributes)
        if tag == "select":
            self.select = has["name"]
        elif tag == "option" and ("selected" in has or self.select not in self.values):
            self.values[self.select] = has["value"]
        elif tag == "input" and (has["type"] == "hidden" or "checked" in has):
            self.values[has["name"]] = has["value"]


@pytest.fixture
def web(director, signed_in):
    client = signed_in(director)

    class Web:
        def upload(self, content):
            return client.post(reverse("contacts:import"), {"file": SimpleUploadedFile("list.csv", content.encode())})

        def update(self, page, changed):
            return client.post(reverse("contacts:import"), Fields(page).values | changed)

        def confirm(self, page, changed=None):
            return client.post(reverse("contacts:apply_import"), Fields(page).values | (changed or {}))

    return Web()


def test_a_file_refused_for_its_columns_can_be_explained_and_is_known_next_time(web):
    content = "Who,How\nRadio,555-0100"
    page = web.upload(content)
    assert "Nothing was changed" in page.text
    page = web.update(page, {"column-1.0": "organisation", "column-1.1": "mobile"})
    assert "no “attachment” column" in page.text
    page = web.update(page, {"attachment-1": "D"})
    assert not ImportChoice.objects.exists()
    assert web.confirm(page).status_code == 302
    assert web.confirm(web.upload(content + "\nTV,555-0101")).status_code == 302
    assert ways("attachment", "mobile") == [("D", "+12465550100"), ("D", "+12465550101")]


@pytest.mark.parametrize("changed", [{"column-1.1": "mobile"}, {"attachment-1": "E"}, {"answer-text:2": "yes"}])
def test_a_changed_choice_leads_to_a_new_preview_and_never_to_an_import(web, changed):
    page = web.confirm(web.upload("Station,Phone\nRadio,555-0100"), changed)
    assert "preview with your new choices" in page.text and listed() == []
    assert web.confirm(page).status_code == 302 and len(listed()) == 1


def test_going_back_to_the_guess_forgets_the_choice(web):
    content = "Station,Phone\nRadio,555-0100"
    web.confirm(web.update(web.upload(content), {"attachment-1": "E"}))
    assert ImportChoice.objects.get().choice == "E"
    web.confirm(web.update(web.upload(content), {"attachment-1": "D"}))
    assert not ImportChoice.objects.exists()


@pytest.mark.parametrize("heading", ["Hotline", "Fax"])
def test_a_dropped_column_of_numbers_needs_a_tick(web, heading):
    page = web.confirm(web.upload(NIGHT_LINE.replace("Hotline", heading)))
    assert "Nothing was imported" in page.text and listed() == []
    assert web.confirm(page, {"answer-drop:D1": "yes"}).status_code == 302
    assert ways("phone", "mobile") == [("", "+12465550100")]


def test_a_renaming_is_answered_in_the_preview(web):
    load("Station,Mobile\nHarbor FM,555-0100")
    page = web.update(web.upload("Station,Mobile\nPort Radio,555-0100"), {"answer-renamed:2": "yes"})
    assert web.confirm(page).status_code == 302
    assert ways("organisation") == [("Port Radio",)]


def test_the_users_text_stays_text(web):
    page = web.upload("Station,Phone,<b>Note</b>\n<b>Radio</b>,555-0100 (<b>),<b>555-0101</b>")
    assert "&lt;b&gt;Note" in page.text and "<b>" not in page.text


@pytest.mark.slow
def test_the_largest_preview_can_be_posted_and_hides_no_foreign_number(web):
    rows = [f"Radio {number},555-{number:04}" for number in range(cells.MOST_ROWS - 1)]
    page = web.upload("\n".join(["Station,Phone", *rows, "Far radio,+44 20 7946 0000"]))
    assert "Row 5001, column “Phone”: +44 20 7946 0000 is outside the country" in page.text
    assert len(Fields(page).values) < 200
    assert web.confirm(web.update(page, {"answer-text": "yes", "answer-text:3": "yes"})).status_code == 302
    assert Contact.objects.exclude(mobile="").count() == cells.MOST_ROWS - 1 - 99


def test_a_column_is_changed_and_the_file_imported_in_a_browser(director, page_for):
    page = page_for(director)
    page.goto(reverse("contacts:import"))
    content = b"Company,Hotline\nRadio,555-0100"
    page.get_by_label("Spreadsheet").set_input_files({"name": "list.csv", "mimeType": "text/csv", "buffer": content})
    page.get_by_role("button", name="Preview the changes").click()
    page.get_by_label("Hotline", exact=True).select_option("mobile")
    page.get_by_label("Attachment", exact=True).select_option("D")
    page.get_by_role("button", name="Update the preview").last.click()
    page.get_by_role("button", name="Make these changes").click()
    page.get_by_text("1 added").wait_for()
    assert ways("attachment", "organisation", "mobile") == [("D", "Radio", "+12465550100")]
