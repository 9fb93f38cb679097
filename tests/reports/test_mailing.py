"""E-mailing the report, against a real SMTP server."""

import pytest

from contacts.models import Contact
from dispatch.models import ChannelSettings
from reports import mailing, restore
from reports.models import FinalCopy, Mailing
from sop.tracking import events
from tests.dispatch.servers import MailServer
from tests.sop.helpers import arrive


@pytest.fixture
def server(country):
    with MailServer() as running:
        ChannelSettings.objects.create(
            smtp_host="127.0.0.1", smtp_port=running.port, smtp_security="none", smtp_from="twfp@example.org"
        )
        yield running


@pytest.fixture
def send(no_rendering, twilio, hold, finalise, partners, director, signed_in):
    event = hold(send=True)
    finalise(event)
    for key in ("police", "radio"):
        Contact.objects.filter(pk=partners[key].pk).update(email=f"{key}@example.org")
    client, address = signed_in(director), f"/reports/{event.pk}/e-mail/"

    def post(others=""):
        return client.post(address, client.get(address).context["form"].initial | {"others": others}, follow=True)

    return post


def test_each_agency_gets_the_frozen_pdf_and_its_own_result_once(send, server):
    send("office@example.org, POLICE@example.org")
    send("office@example.org")
    assert server.messages == []  # the request sends nothing
    mailing.send_due()
    mailing.send_due()
    assert sorted(server.recipients) == ["office@example.org", "police@example.org", "radio@example.org"]
    bodies = {message["To"]: message.get_body().get_content() for message in server.messages}
    assert "Police Force acknowledged in 20 s." in bodies["police@example.org"]
    assert "National radio did not acknowledge" in bodies["radio@example.org"]
    assert "6 of 8 partners" in bodies["office@example.org"] and "Police" not in bodies["office@example.org"]
    for message in server.messages:
        [attachment] = message.iter_attachments()
        assert attachment.get_content() == bytes(FinalCopy.objects.get().pdf)
        assert message["Subject"].startswith("DRILL") and bodies[message["To"]].startswith("DRILL")


def test_a_busy_server_is_tried_again_and_a_refused_address_is_shown(send, server, clock):
    server.refusals = {"police@example.org": "451 Try later", "radio@example.org": "550 No such user"}
    send()
    mailing.send_due()
    server.refusals = {}
    mailing.send_due()
    assert server.recipients == []
    clock(900 + 301)
    mailing.send_due()
    assert server.recipients == ["police@example.org"]
    assert "refused the address. (550)" in send().text


def test_it_gives_up_in_the_end(send, server, clock):
    server.refusals = dict.fromkeys(["police@example.org", "radio@example.org"], "451 Try later")
    send()
    for day in range(1, 9):
        clock(day * 86400)
        mailing.send_due()
    assert set(Mailing.objects.values_list("attempts", "due_at")) == {(6, None)}


def test_it_waits_while_a_threat_stands(send, server, officer):
    send()
    threat = arrive("threat")
    mailing.send_due()
    assert server.recipients == []
    events.close(threat, by=officer, reason="A mistake")
    mailing.send_due()
    assert len(server.recipients) == 2


def test_a_restore_sends_nothing_again(send, server):
    send()
    restore.never_resend()
    mailing.send_due()
    assert (server.recipients, Mailing.objects.count()) == ([], 2)


def test_a_bad_address_is_named_and_nothing_is_queued(send, server):
    assert "“office” is not an e-mail address" in send("a@example.org\noffice").text
    assert not Mailing.objects.exists()


def test_with_no_mail_server_it_says_so(send):
    assert "No mail server is set up" in send().text
    assert not Mailing.objects.exists()


def test_one_letters_fault_stops_no_other_and_fails_the_job(send, server, monkeypatch):
    send()
    first, deliver = Mailing.objects.first().address, mailing.deliver
    monkeypatch.setattr(mailing, "deliver", lambda mail, *rest: 1 / 0 if mail.to == [first] else deliver(mail, *rest))
    with pytest.raises(ZeroDivisionError):
        mailing.send_due()
    assert len(server.messages) == 1
