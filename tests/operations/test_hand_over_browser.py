from playwright.sync_api import expect

from contacts.models import Acceptance
from dispatch.sending.outbox import send_due
from operations.handing_over.accepting import leave_note
from tests.test_accessibility import faults


def test_from_the_idle_console_through_both_tests_to_being_on_duty(page_for, officer, director, twilio):
    page = page_for(officer)
    page.goto("/")
    page.locator("#idle-duty").get_by_role("link", name="Hand-over").click()
    page.locator("#accept").get_by_role("button", name="Test the alarm").click()
    page.get_by_label("Yes, I heard it").check()
    page.get_by_role("button", name="Test my phone").click()
    expect(page.locator("#phone-test")).to_contain_text("Waiting")
    send_due()
    expect(page.locator("#phone-test")).not_to_contain_text("Waiting")

    leave_note(director, "The fax is out of paper.")
    page.get_by_role("button", name="Accept the duty").click()
    expect(page.locator("#news")).to_contain_text("out of paper")
    assert faults(page) == [] and not Acceptance.objects.exists()
    page.get_by_role("button", name="Accept the duty").click()
    expect(page.locator("#idle-duty")).to_contain_text("Accepted")
