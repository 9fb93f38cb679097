"""E-mailing a situation report, against a real SMTP server."""

import socket

import pytest

from bulletins.model import Mode
from dispatch.models import ChannelSettings
from reports import restore
from reports.models import SituationMail, SituationReport
from reports.situation import sending
from tests.drills.helpers import begin
from tests.reports.situation.conftest import reports
from tests.reports.test_mailing import server  # noqa: F401
from tests.sop.helpers import arrive, confirm

pytestmark = pytest.mark.usefixtures("clock", "pdfs_as_html")
LIST = ["office@example.org", "press@example.org"]


@pytest.fixture
def desk(director, signed_in):
    sending.save_list(LIST, by=director)
    return signed_in(director)


@pytest.fixture
def mailbox(server):  # noqa: F811
    return server


def button(desk, event):
    """Opens the page, and gives a function that presses its e-mail button."""
    home = f"/events/{event.pk}/situation/"
    now = desk.get(home).context["now"]
    return lambda: desk.post(f"{home}e-mail/", {"number": now.number, "basis": now.facts.basis}, follow=True).text


def results(desk, event):
    return desk.get(f"/events/{event.pk}/situation/e-mail/results/").text


def test_each_address_gets_its_own_copy_once_while_the_warning_stands(warned, desk, mailbox, partners, clock):
    press = button(desk, warned)
    press()
    assert mailbox.messages == []
    sending.send_due()
    issued = desk.get(f"/events/{warned.pk}/situation/1.pdf").content
    reports(warned, partners["radio"], "on_air")
    clock.shift(60)
    assert "Everyone on the list has this report" in press()
    sending.send_due()
    assert mailbox.recipients == LIST and SituationReport.objects.count() == 1
    first = mailbox.messages[0]
    assert first["Subject"] == "Situation report 1, M8.4 Leeward Islands. Tsunami warning in force for part of Barbados"
    assert "press@" not in first.as_string() and "WHAT IS IN FORCE" in first.get_body().get_content()
    [attachment] = first.iter_attachments()
    assert attachment.get_content() == issued
    assert "has taken 2 of 2" in results(desk, warned)


def test_a_dead_server_is_said_plainly_tried_again_and_given_up(warned, desk, mailbox, clock):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        ChannelSettings.objects.update(smtp_port=deaf.getsockname()[1])
        button(desk, warned)()
        sending.send_due()
        assert "The mail server could not be reached. Next try at" in results(desk, warned)
        for _try in range(7):
            clock.shift(1800)
            sending.send_due()
    assert set(SituationMail.objects.values_list("attempts", "due_at")) == {(6, None)}
    ChannelSettings.objects.update(smtp_port=mailbox.port)
    button(desk, warned)()
    sending.send_due()
    assert mailbox.recipients == LIST


def test_a_held_up_warning_is_not_sent_after_the_all_clear(warned, desk, mailbox, director):
    press = button(desk, warned)
    press()
    confirm(warned, "all_clear", director, reason="Agreed")
    sending.send_due()
    assert mailbox.recipients == [] and "What is in force has changed" in results(desk, warned)


def test_a_page_opened_before_a_decision_sends_nothing(warned, desk, mailbox, director):
    press = button(desk, warned)
    confirm(warned, "evacuate_all", director, reason="Agreed")
    assert "Nothing was sent." in press()
    assert not SituationReport.objects.exists()


def test_a_later_report_or_a_shorter_list_stops_what_is_waiting(warned, desk, mailbox, partners, director):
    button(desk, warned)()
    reports(warned, partners["radio"], "on_air")
    button(desk, warned)()
    sending.save_list(LIST[:1], by=director)
    sending.send_due()
    assert [message["Subject"][:18] for message in mailbox.messages] == ["Situation report 2"]


def test_a_restore_sends_nothing_again(warned, desk, mailbox):
    button(desk, warned)()
    restore.never_resend()
    sending.send_due()
    assert mailbox.recipients == [] and "Stopped by a restore" in results(desk, warned)


def test_a_drills_subject_begins_with_the_word_and_a_real_threat_stops_it(desk, mailbox, director):
    event = begin(director).event
    button(desk, event)()
    sending.send_due()
    assert [message["Subject"][:25] for message in mailbox.messages] == ["DRILL. Situation report 1"] * 2
    sending.save_list([*LIST, "late@example.org"], by=director)
    button(desk, event)()
    arrive("threat")
    sending.send_due()
    assert mailbox.recipients == LIST and "A real threat stands" in results(desk, event)


def test_a_practice_sends_nothing(desk, mailbox, director):
    assert "Nothing is e-mailed in a practice." in button(desk, begin(director, mode=Mode.PRACTICE).event)()
    assert not SituationMail.objects.exists()


def test_with_no_mail_server_nothing_is_issued(warned, desk):
    assert "No mail server is set up" in button(desk, warned)()
    assert not SituationReport.objects.exists()


def test_the_list_names_a_bad_address_and_drops_repeats(warned, desk):
    address = f"/events/{warned.pk}/situation/e-mail/list/"
    assert "“cdema” is not an e-mail address" in desk.post(address, {"addresses": "a@example.org\ncdema"}).text
    assert sending.addresses() == LIST
    desk.post(address, {"addresses": "A@example.org; a@example.org\nb@example.org"})
    assert sending.addresses() == ["a@example.org", "b@example.org"]
