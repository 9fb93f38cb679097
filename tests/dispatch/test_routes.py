"""Two routes for texts: each has its own rate, and a repeat learns from the try before it."""

from urllib.parse import urlsplit

import pytest

from dispatch.channels.gateway import KANNEL_EXAMPLE
from dispatch.console import health
from tests.dispatch.conftest import SHORT, crowd, enter, in_detail, row, send, statuses


@pytest.fixture
def reporting(gateway):
    """A gateway with Kannel's address. `report(client, status)` is its word on the last text."""
    enter(gateway_url=KANNEL_EXAMPLE.replace("http://gateway.example.org:13013", gateway.url))

    def report(client, status):
        address = urlsplit(gateway.received[-1].fields["dlr-url"].replace("%d", status))
        return client.get(f"{address.path}?{address.query}").status_code

    gateway.report = report
    return gateway


def seconds_pass(later, seconds):
    for _ in range(seconds * 5):
        later(0.2)


def test_a_large_release_uses_both_routes_each_at_its_own_rate(twilio, gateway, country, settings, later):
    settings.TWILIO_SMS_PER_SECOND, twilio.rates = 5, {"sms": 5}
    enter(gateway_per_second=10)
    partners = crowd(100)
    send(*partners, urgent=False)
    seconds_pass(later, 4)
    assert (len(twilio.texts()), len(gateway.received)) == (22, 43)
    assert {partner.mobile for partner in partners[:10]} <= {text.to for text in twilio.texts()}
    seconds_pass(later, 4)
    numbers = [text.to for text in twilio.texts()] + [request.fields["to"] for request in gateway.received]
    assert sorted(numbers) == [partner.mobile for partner in partners] and not twilio.refusals


@pytest.mark.parametrize(("rate", "partners"), [(None, 40), (10, 8)])
def test_the_gateway_shares_nothing_without_a_rate_or_a_backlog(
    twilio, gateway, country, settings, later, rate, partners
):
    settings.TWILIO_SMS_PER_SECOND = 5
    enter(gateway_per_second=rate)
    send(*crowd(partners), urgent=False)
    seconds_pass(later, 8)
    assert (len(twilio.texts()), len(gateway.received)) == (partners, 0)


def test_a_slow_gateway_does_not_keep_a_backlog_from_a_twilio_that_is_back(twilio, gateway, fire, later):
    enter(gateway_per_second=0.2)
    twilio.refusing = 503
    send(fire, urgent=False)
    twilio.refusing = 0
    later(1)
    send(*crowd(30), urgent=False)
    seconds_pass(later, 1)
    assert len(twilio.texts()) >= 29


def test_a_text_that_stays_at_sent_is_repeated_by_the_other_route(twilio, gateway, fire, police, later):
    send(fire, police)
    twilio.report(twilio.texts(fire.mobile)[0], "sent")
    twilio.report(twilio.texts(police.mobile)[0], "delivered")
    later(60)
    assert [request.fields["to"] for request in gateway.received] == [fire.mobile]
    assert (len(twilio.texts(fire.mobile)), len(twilio.texts(police.mobile))) == (1, 2)


def test_a_text_that_the_gateway_took_in_vain_is_repeated_by_twilio(twilio, gateway, fire, later):
    twilio.errors[fire.mobile] = 21612
    send(fire)
    twilio.errors.clear()
    later(60)
    assert (len(gateway.received), len(twilio.texts())) == (1, 1)


def test_a_filtered_text_goes_again_without_its_link_and_so_do_its_repeats(twilio, fire, later):
    made = send(fire)
    twilio.report(twilio.texts()[0], "undelivered", 30007)
    later(1)
    twilio.report(twilio.texts()[1], "undelivered", 30007)
    later(1)
    assert statuses(made, "sms") == ["failed"]
    later(60)
    assert [text.body == SHORT for text in twilio.texts()] == [False, True, True]


def test_the_gateway_is_given_a_validity_and_its_report_is_read(twilio, reporting, fire, client, later):
    twilio.refusing = 503
    made = send(fire, urgent=False)
    assert reporting.received[0].fields["validity"] == "240"
    for status, expected in (("8", "sent"), ("a word of the future", "sent"), ("1", "delivered"), ("2", "delivered")):
        assert reporting.report(client, status) == 200
        assert statuses(made) == [expected]
    assert client.get(f"/gateway/report/wrong/{row(made, fire).deliveries.get().pk}/1?status=2").status_code == 403


def test_a_text_that_the_gateway_reports_as_lost_goes_by_twilio(twilio, reporting, fire, client, later):
    twilio.refusing = 503
    send(fire, urgent=False)
    twilio.refusing = 0
    reporting.report(client, "16")
    later(1)
    assert (len(reporting.received), len(twilio.texts())) == (1, 1)


def test_a_gateway_that_is_holding_a_text_is_given_no_second_copy(twilio, gateway, fire, later):
    gateway.answer, twilio.refusing = "3: Queued for later delivery", 503
    made = send(fire, urgent=False)
    for _ in range(4):
        later(15)
    assert (statuses(made), row(made, fire).sent_at) == (["queued"], None)
    assert any("cannot reach the network" in notice.text for notice in health.notices())
    twilio.refusing = 0
    later(15)
    assert (len(gateway.received), len(twilio.texts())) == (1, 1)
    assert "Sent: 1" in in_detail()


@pytest.mark.parametrize(
    ("sender", "field"), [("MG" + "a" * 32, "MessagingServiceSid"), ("TSUNAMI", "From"), ("+12465550198", "From")]
)
def test_texts_can_have_a_sender_of_their_own_while_calls_keep_the_number(twilio, fire, sender, field):
    enter(twilio_text_from=sender)
    send(fire)
    fields = twilio.texts()[0].fields
    assert {name: fields[name] for name in ("From", "MessagingServiceSid") if name in fields} == {field: sender}
    assert twilio.calls()[0].fields["From"] == twilio.number
