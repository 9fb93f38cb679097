"""E-mail, against a real SMTP server."""

from contextlib import ExitStack

import pytest

from contacts.models import Contact
from dispatch.console import health
from tests.dispatch.conftest import FULL, enter, on_board, row, send, statuses
from tests.dispatch.servers import MailServer
from tests.support.tls import certify
from tests.support.token_server import SETTINGS, TokenServer


@pytest.fixture
def newsroom(country):
    return Contact.objects.create(attachment="D", organisation="National radio", email="news@example.org")


def test_an_email_has_the_full_script_and_a_link_that_acknowledges(twilio, mail, newsroom, client):
    made = send(newsroom, title="Évacuez la côte")
    (message,) = mail.messages
    assert (message["From"], message["To"]) == ("twfp@example.org", "news@example.org")
    assert (message["Subject"], message["Auto-Submitted"]) == ("Évacuez la côte", "auto-generated")
    assert message.get_content().startswith(FULL)
    assert row(made, newsroom).sent_at
    assert row(made, newsroom).delivered_at is None
    client.post(message.get_content().split()[-1])
    assert row(made, newsroom).acknowledged_at


def test_a_line_break_in_a_title_adds_no_header(mail, newsroom):
    send(newsroom, title="Evacuate\r\nBcc: other@example.org\u2028now")
    assert mail.recipients == ["news@example.org"]
    assert mail.messages[0]["Subject"] == "Evacuate Bcc: other@example.org now"


def test_a_line_break_in_an_address_fails_that_partner_only(mail, newsroom):
    broken = Contact.objects.create(attachment="D", organisation="TV", email="a@example.org\nBcc: b@example.org")
    made = send(broken, newsroom)
    assert statuses(made) == ["failed", "sent"]
    assert mail.recipients == ["news@example.org"]


def test_a_refused_address_shows_on_the_contact(mail, newsroom):
    mail.refusals[newsroom.email] = "550 No such user"
    assert statuses(send(newsroom)) == ["failed"]
    newsroom.refresh_from_db()
    assert newsroom.failure == "The mail server refused the address. (550)"


def test_a_passing_refusal_is_tried_again(mail, newsroom, later):
    mail.refusals[newsroom.email] = "451 Try later"
    made = send(newsroom)
    mail.refusals.clear()
    later(1)
    assert statuses(made) == ["sent"]


@pytest.mark.parametrize(
    ("setting", "said"),
    [
        ({"smtp_password": "wrong"}, "refused the user name or the password"),
        ({"smtp_security": "starttls"}, "does not offer the encryption"),
        ({"smtp_security": "tls"}, "secure connection failed"),
    ],
)
def test_a_wrong_setting_is_named_and_holds_up_no_text(twilio, mail, newsroom, fire, setting, said):
    enter(**setting)
    send(newsroom, fire)
    assert not mail.messages
    assert len(twilio.texts()) == 1
    assert said in on_board()
    assert said in next(health.notices()).text


@pytest.fixture(params=["tls", "starttls"])
def secure_mail(request, db, tmp_path):
    """secure_mail(name) starts a server with a certificate for that name, and gives both."""
    with ExitStack() as servers:

        def start(name):
            context, certificate = certify(tmp_path, name)
            server = servers.enter_context(MailServer(**{request.param: context}))
            enter(smtp_host="127.0.0.1", smtp_port=server.port, smtp_security=request.param)
            enter(smtp_from="twfp@example.org", smtp_user=server.user, smtp_password=server.password)
            return server, str(certificate)

        yield start


def test_mail_goes_over_tls_once_the_certificate_is_trusted(secure_mail, newsroom, monkeypatch, later):
    server, certificate = secure_mail("IP:127.0.0.1")
    made = send(newsroom)
    assert (server.sign_ins, server.messages) == ([], [])
    assert "secure connection failed" in on_board()
    monkeypatch.setenv("SSL_CERT_FILE", certificate)
    later(30)
    assert statuses(made) == ["sent"]
    assert server.sign_ins == [True]
    assert server.messages[0].get_content().startswith(FULL)


def test_a_trusted_certificate_for_another_name_gets_no_password(secure_mail, newsroom, monkeypatch):
    server, certificate = secure_mail("DNS:mail.example.org")
    monkeypatch.setenv("SSL_CERT_FILE", certificate)
    send(newsroom)
    assert (server.sign_ins, server.messages) == ([], [])
    assert "secure connection failed" in on_board()


def test_a_server_that_is_slow_to_confirm_gets_one_copy(mail, newsroom, monkeypatch):
    monkeypatch.setattr("dispatch.channels.mail.TIMEOUT", 2)
    mail.confirms_after = 2.5
    assert statuses(send(newsroom)) == ["sent"]
    assert len(mail.messages) == 1


@pytest.mark.parametrize(
    ("refusal", "is_ours"),
    [
        ("554 5.7.1 <news@example.org>: Relay access denied", True),
        ("550 relay not permitted", True),
        ("530 Authentication required", True),
        ("550 5.1.8 Sender address rejected: Domain not found", True),
        ("550 5.1.1 Recipient address rejected: User unknown in relay recipient table", False),
    ],
)
def test_a_refusal_to_relay_is_our_fault_and_not_the_partners(twilio, mail, newsroom, later, refusal, is_ours):
    mail.refusals[newsroom.email] = refusal
    send(newsroom)
    newsroom.refresh_from_db()
    assert bool(newsroom.failure) != is_ours
    assert any("will not pass on our mail" in notice.text for notice in health.notices()) == is_ours
    mail.refusals.clear()
    later(15)
    assert len(mail.messages) == is_ours


def test_microsoft_365_is_signed_in_to_with_a_token(mail, newsroom, later, monkeypatch):
    monkeypatch.setattr("aiosmtpd.smtp.SMTP.line_length_limit", 12288)  # RFC 4954's, for an answer to a challenge
    with TokenServer(mail.user) as mail.tokens:
        mail.tokens.used_here(monkeypatch)
        enter(**SETTINGS, smtp_password="")
        assert statuses(send(newsroom)) == statuses(send(newsroom)) == ["sent"]
        assert len(mail.tokens.requests) == 1

        mail.tokens.tokens.clear()
        made = send(newsroom)
        assert "refused the sign-in" in on_board()
        later(15)
        assert statuses(made) == ["sent"]

        enter(oauth_client_secret="a wrong secret")
        send(newsroom)
        assert "Microsoft refused the client secret" in on_board()
