"""The mailbox route against a real IMAP server."""

from contextlib import ExitStack
from datetime import timedelta

import pytest
from django.utils import timezone

from inbound import changes
from inbound.models import Route
from inbound.sources import imap
from sop.models import Event, Submission
from tests.inbound.helpers import SENDER, look, mail, numbers, switched_on
from tests.sop.helpers import text
from tests.support.dovecot import Dovecot
from tests.support.processes import MissingProgram
from tests.support.token_server import SETTINGS

pytestmark = pytest.mark.slow

BY_TOKEN = SETTINGS | {"password": ""}


@pytest.fixture
def dovecot(tokens, monkeypatch):
    with ExitStack() as stack:
        try:
            server = stack.enter_context(Dovecot(tokens))
        except MissingProgram as error:
            pytest.skip(str(error))
        monkeypatch.setenv("SSL_CERT_FILE", str(server.certificate))
        imap._certificates.cache_clear()
        stack.callback(imap._certificates.cache_clear)
        yield server


@pytest.fixture
def route(country, dovecot):
    return switched_on("mailbox", "127.0.0.1", senders=SENDER, checked_by="mx.office.example", **dovecot.settings)


@pytest.mark.parametrize("sign_in", [{}, BY_TOKEN], ids=["password", "token"])
def test_a_bulletin_comes_once_and_stays_unread(route, dovecot, tokens, sign_in):
    Route.objects.update(**sign_in)
    assert look(route).error == ""
    dovecot.deliver(message := mail(text("threat"), ("map.png", "image/png", bytes(300_000))))
    look(route)
    assert look(route).error == ""
    event = Event.objects.get()
    assert (event.threat, event.unverified) == ("threatened", False)
    assert bytes(Submission.objects.get().raw) == message
    assert "It would be trusted." in changes.try_out(route)[1]
    assert len(tokens.requests) == bool(sign_in)
    with dovecot.client() as person:
        person.select()
        assert person.search(None, "UNSEEN") == ("OK", [b"1"])


def test_the_first_look_takes_a_threat_under_way_and_no_history(route, dovecot):
    for name, hours in (("minor", 200), ("distant", 7), ("threat", 1)):
        then = timezone.now() - timedelta(hours=hours)
        dovecot.deliver(mail(text(name, now=then)), at=then)
    look(route)
    assert numbers() == [2]


def test_a_wrong_password_or_folder_is_named(route):
    Route.objects.update(mail_folder="Boletín")
    assert "no folder called Boletín" in look(route).error
    Route.objects.update(password="wrong")
    assert "refused the user name or password" in look(route).error


def test_a_revoked_token_is_replaced(route, dovecot, tokens):
    Route.objects.update(**BY_TOKEN)
    look(route)
    tokens.tokens.clear()
    dovecot.deliver(mail(text("threat")))
    assert "refused it this mailbox" in look(route).error
    assert look(route).failures == 0 and numbers() == [2]


def test_what_came_around_a_restart_of_the_mail_server_is_fetched(route, dovecot):
    look(route)
    dovecot.deliver(mail(text("threat")))
    dovecot.crash()
    assert look(route).failures == 1
    dovecot.start()
    assert look(route).failures == 0 and numbers() == [2]
