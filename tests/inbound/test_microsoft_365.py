"""A mailbox that is opened with a token."""

import pytest
from django.utils.html import escape

from inbound import changes
from inbound.models import Route
from logbook.models import Entry
from sop.models import Bulletin
from tests.inbound.helpers import RECEIVED, look, mail, mailbox_form
from tests.inbound.imap_server import PASSWORD
from tests.sop.helpers import text
from tests.support.token_server import CLIENT_SECRET, SETTINGS

UNNAMED = (
    "Authentication-Results: spf=pass (sender IP is 192.0.2.1)\r\n smtp.mailfrom=centre.example; dkim=none (message "
    "not signed)\r\n header.d=none;dmarc=bestguesspass action=none header.from=centre.example;compauth=pass reason=109"
)


@pytest.fixture
def route(mailbox, imap, tokens):
    imap.tokens = tokens
    Route.objects.update(username=tokens.user, password="", **SETTINGS)
    return Route.objects.get()


@pytest.fixture
def form(imap, tokens):
    return lambda **changes: mailbox_form(imap, **{"username": tokens.user, "password": ""} | SETTINGS | changes)


def test_the_director_sets_one_up_from_what_the_trial_shows(desk, form, imap, tokens):
    imap.tokens = tokens
    imap.deliver(mail(text("threat"), above=[RECEIVED, RECEIVED, UNNAMED, RECEIVED]))
    url = desk.post("/routes/add/mailbox/", form(checked_by="")).url
    assert "enter no-name as the name. Received lines above it: 2." in desk.post(url + "try/").text
    desk.post(url + "change/", form(checked_by="no-name", own_hops=2, oauth_client_secret=""))
    desk.post(url + "switch/", {"to": "on"})
    look(Route.objects.get())
    assert Bulletin.objects.get().trusted and len(tokens.requests) == 1


def test_no_secret_or_token_is_shown_or_logged(desk, form, imap, tokens, caplog):
    imap.tokens, imap.mailbox_granted = tokens, False
    pages = [desk.post("/routes/add/mailbox/", form(port="x")).text]
    url = desk.post("/routes/add/mailbox/", form()).url
    pages += [desk.get(url + "change/").text, desk.post(url + "try/").text]
    tokens.secret_expired = True
    changes.switch(route := Route.objects.get(), True, None)
    assert "The client secret has expired" in look(route).error
    seen = "".join([*pages, desk.get(url).text, str(list(Entry.objects.values())), caplog.text])
    assert CLIENT_SECRET[:6] not in seen and tokens.tokens[0][:20] not in seen


def test_a_mailbox_that_is_refused_after_sign_in_gets_a_new_token(route, imap, tokens):
    imap.mailbox_granted = False
    assert "refused it this mailbox" in look(route).error
    imap.mailbox_granted = True
    assert look(route).failures == 0 and len(tokens.requests) == 2


def test_a_wrong_user_or_a_server_without_tokens_is_named(route, imap):
    Route.objects.update(username="other@office.example")
    assert "Check the user name" in look(route).error
    imap.tokens = None
    assert "does not offer" in look(route).error


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"oauth_tenant": ""}, "needs the tenant, the client ID and the client secret"),
        ({"oauth_client_id": ""}, "needs the tenant, the client ID and the client secret"),
        ({"oauth_tenant": "https://login.example/tenant"}, "Enter only the tenant's ID"),
        ({"oauth_client_id": "TWFP"}, "A client ID looks like"),
        ({"oauth_client_secret": ""}, "Enter the client secret."),
        ({"password": PASSWORD}, "not both"),
    ],
)
def test_bad_settings_are_refused_with_the_cause(desk, form, changes, error):
    assert escape(error) in desk.post("/routes/add/mailbox/", form(**changes)).text
    assert not Route.objects.exists()


@pytest.mark.parametrize(
    "moved", [{"address": "localhost"}, {"username": "a@b.example"}, {"oauth_tenant": "b.example"}]
)
def test_a_saved_secret_opens_nothing_else(desk, form, route, moved):
    page = desk.post(route.get_absolute_url() + "change/", form(oauth_client_secret="", **moved))
    assert "Enter the client secret again" in page.text


def test_changing_the_way_of_signing_in_drops_the_other_secret_and_keeps_the_position(desk, form, mailbox, imap):
    url, position = mailbox.get_absolute_url() + "change/", look(mailbox).position
    saved = Route.objects.values_list("password", "oauth_client_secret", "position")
    desk.post(url, form(username=mailbox.username))
    assert saved.get() == ("", CLIENT_SECRET, position)
    desk.post(url, mailbox_form(imap))
    assert saved.get() == (PASSWORD, "", position)
