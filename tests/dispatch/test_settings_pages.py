"""The Director sets up the channels, and anyone on duty tests them."""

import pytest

from dispatch import config
from dispatch.channels.gateway import KANNEL_EXAMPLE
from dispatch.models import ChannelSettings
from dispatch.releasing import own_phone
from logbook.models import Entry
from tests.dispatch.conftest import words

RATES = {"sms_per_second": 10, "calls_per_second": 1}
TWILIO = {"twilio_account_sid": "AC" + "0" * 32, "twilio_auth_token": "fake-auth-token", "twilio_from": "555 0199"}
MAIL = {"smtp_port": 587, "smtp_security": "starttls"}


@pytest.fixture
def desk(director, signed_in):
    return signed_in(director)


def test_an_account_entered_on_the_page_sends_a_test_that_can_be_acknowledged(twilio, desk, settings, client, later):
    settings.TWILIO_ACCOUNT_SID = settings.TWILIO_AUTH_TOKEN = settings.TWILIO_FROM = ""
    assert desk.post("/channels/twilio/", TWILIO | RATES).status_code == 302
    assert "not used yet" in words(desk.get("/channels/"))
    desk.post("/channels/test/", {"mobile": "555 0191", "ring": "on"})
    later(0)
    assert not own_phone.test_got_through()

    (text,) = twilio.texts("+12465550191")
    assert text.body.startswith("TEST")
    assert text.fields["From"] == "+12465550199"
    assert "This is not a real alert" in words(client.post(text.link))
    assert "1 of 1 acknowledged" in words(desk.get("/channels/test/"))
    assert "A text was last delivered at" in words(desk.get("/channels/"))
    assert own_phone.test_got_through()
    later(600)
    assert len(twilio.items) == 2


def test_the_gateway_can_be_tested_while_twilio_works(twilio, gateway, desk, later):
    desk.post("/channels/test/", {"mobile": "555 0191", "by_gateway": "on"})
    later(0)
    assert (len(gateway.received), len(twilio.items)) == (1, 0)


def test_a_secret_is_kept_when_left_empty_and_is_never_shown_or_logged(desk):
    desk.post("/channels/twilio/", TWILIO | RATES)
    desk.post("/channels/twilio/", TWILIO | RATES | {"twilio_auth_token": "", "sms_per_second": 3})
    assert (config.current().twilio_auth_token, config.current().sms_per_second) == ("fake-auth-token", 3)
    assert Entry.objects.filter(action="channels.changed").count() == 2
    assert "fake-auth-token" not in desk.get("/channels/twilio/").text + str(list(Entry.objects.values()))
    desk.post("/channels/twilio/", RATES)
    assert config.current().twilio_auth_token == ""


def test_the_environment_wins_and_is_not_copied_into_the_database(twilio, desk):
    page = desk.get("/channels/twilio/")
    assert "TWILIO_AUTH_TOKEN decides this" in words(page)
    assert twilio.auth_token not in page.text
    assert desk.post("/channels/twilio/", {"twilio_auth_token": "other"}).status_code == 302
    assert config.current().twilio_auth_token == twilio.auth_token
    assert ChannelSettings.objects.get().twilio_auth_token == ""


@pytest.mark.parametrize(
    ("section", "form", "said"),
    [
        ("address", {"public_url": "http://alert.example.org"}, "begins with https://"),
        ("address", {"public_url": "https://alert.example.org/twfp"}, "nothing after it"),
        ("address", {"public_url": f"https://{'a' * 50}.example.org"}, "too long"),
        ("twilio", TWILIO | RATES | {"twilio_account_sid": "SK1"}, "AC followed by 32"),
        ("twilio", TWILIO | RATES | {"twilio_from": "12"}, "too few or too many digits"),
        ("twilio", TWILIO | RATES | {"twilio_auth_token": ""}, "Fill this in too"),
        ("twilio", TWILIO | RATES | {"sms_per_second": -1}, "greater than or equal to 0"),
        ("gateway", {"gateway_url": "ftp://gateway.example.org/?{to}{text}"}, "begins with http://"),
        ("gateway", {"gateway_url": "http://gateway.example.org/?to={to}"}, "needs {text}"),
        ("smtp", MAIL | {"smtp_host": "mail.example.org"}, "Fill this in too"),
        ("smtp", MAIL | {"smtp_host": "smtp://mail", "smtp_from": "a@example.org"}, "only the server's name"),
        ("twilio", TWILIO | RATES | {"twilio_text_from": "Tsunami Warning"}, "at most 11 plain letters"),
        ("gateway", {"gateway_url": KANNEL_EXAMPLE, "gateway_post": "on"}, "Kannel refuses a POST form"),
        ("gateway", {"gateway_url": KANNEL_EXAMPLE, "gateway_per_second": -1}, "greater than or equal to 0"),
        ("smtp", MAIL | {"smtp_host": "mail", "smtp_from": "a@example.org", "oauth_tenant": "t"}, "needs this too"),
        ("ladder", {"radio": 1}, "greater than or equal to 10"),
        ("test", {}, "Enter a mobile number or an e-mail address"),
    ],
)
def test_bad_input_is_named_and_nothing_is_saved(desk, section, form, said):
    assert said in words(desk.post(f"/channels/{section}/", form))
    assert not ChannelSettings.objects.exists()


def test_the_example_address_for_kannel_can_be_copied_from_the_page(desk):
    example = next(word for word in words(desk.get("/channels/gateway/")).split() if word.startswith("http://gateway"))
    assert example == KANNEL_EXAMPLE


def test_the_demo_ignores_entered_channels_and_fires_no_webhook(gateway, mail, settings):
    assert config.open_channels(config.current()) == {"sms", "email", "webhook"}
    settings.TWFP_DEMO = True
    assert config.open_channels(config.current()) == set()
