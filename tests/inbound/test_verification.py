"""A mailbox is ready only if PTWC's mail is trusted."""

import pytest

from adaptation import guide
from inbound.models import Route
from operations.readiness.traffic import routes_in
from tests.inbound.helpers import RECEIVED, look, mail, mailbox_form
from tests.sop.helpers import text


def readiness():
    [check] = routes_in()
    return check


def comes(mailbox, imap, **options):
    imap.deliver(mail(text("no_threat"), **options))
    look(mailbox)


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [
        ({"checked_by": ""}, "our mail server is not named"),
        ({"checked_by": "mx.mistyped.example"}, "no result from our own mail server"),
        ({"senders": "@guessed.example"}, "not among the allowed senders"),
    ],
)
def test_it_is_not_ready_until_its_settings_verify_the_mail(desk, mailbox, imap, wrong, cause):
    Route.objects.update(**wrong)
    comes(mailbox, imap)
    check = readiness()
    assert check.state == "fault" and cause in check.finding and "Try it" in check.remedy
    assert cause in "".join(guide._routes())
    page = desk.get("/routes/").text
    assert cause in page and ">Unverified<" in page and ">Quiet<" not in page

    desk.post(mailbox.get_absolute_url() + "change/", mailbox_form(imap))
    assert readiness().state == "good" and list(guide._routes()) == []


def test_it_is_not_called_good_before_any_of_ptwcs_mail_has_come(mailbox, imap):
    imap.deliver(mail("Cheap watches", sender="a@stranger.example"))
    look(mailbox)
    assert readiness().state == "warning" and "No mail from PTWC" in readiness().remedy
    assert list(guide._routes()) == []


def test_one_unverified_message_is_a_warning_and_a_run_of_them_a_fault(mailbox, imap):
    comes(mailbox, imap)
    for state in ("warning", "warning", "fault"):
        comes(mailbox, imap, above=[RECEIVED])
        assert readiness().state == state
    comes(mailbox, imap)
    assert readiness().state == "good"


def test_a_new_mailbox_is_not_judged_by_the_old_ones_mail(desk, mailbox, imap):
    comes(mailbox, imap)
    moved = mailbox_form(imap, address="localhost", checked_by="mx.new.example")
    desk.post(mailbox.get_absolute_url() + "change/", moved)
    assert "No mail from PTWC" in readiness().remedy
