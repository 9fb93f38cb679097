"""A second earthquake's "get ready" never delays or contradicts the first one's order."""

import pytest

from contacts.models import Contact, Country
from dispatch.chasing.ladder import climb_due
from dispatch.checking import account
from dispatch.sending.outbox import send_due
from sop.console.preview import preview
from tests.dispatch.conftest import words as on_page
from tests.sop.helpers import confirm, releases, words
from tests.sop.messages import GIBRALTAR, send, threat

pytestmark = pytest.mark.usefixtures("desk")


def drain(clock, seconds):
    for _ in range(seconds):
        climb_due()
        send_due()
        clock.shift(1)


def test_the_order_reaches_everyone_first_and_nobody_under_it_is_told_to_get_ready(twilio, settings, clock, officer):
    settings.TWILIO_SMS_PER_SECOND = settings.TWILIO_CALLS_PER_SECOND = 1
    order = confirm(send(threat()), "evacuate_all", officer).release
    late = Contact.objects.create(attachment="A", organisation="Port authority", mobile="+12465550160")
    Country.objects.update(standing_order="authorities")
    (heads_up,) = releases(send(threat(quake=GIBRALTAR, arrival=420)))
    drain(clock, 20)

    for items in (twilio.texts(), twilio.calls()):
        to_partners = [item for item in items if item.to != officer.mobile]
        assert len(to_partners) == order.notifications.count() + heads_up.notifications.count() == 13
        assert [item.body[:4] in ("KEEP", "GET ") for item in to_partners] == [False] * 8 + [True] * 5
        assert [item.to for item in items if "get ready" in item.body.lower()] == []
        assert [item.body[:4] for item in items if item.to == late.mobile] == ["KEEP"]
    assert words(heads_up, "Police Force").short.endswith("tsunami warning. M8.7 West of Gibraltar: waves over 3 m.")


def test_an_order_withdraws_another_events_get_ready_and_its_link_shows_the_order(twilio, clock, officer, client):
    first = send(threat())
    Country.objects.update(standing_order="authorities")
    (heads_up,) = releases(send(threat(quake=GIBRALTAR, arrival=420)))
    order = confirm(first, "evacuate_all", officer).release
    drain(clock, 1)
    assert not [item for item in twilio.items if "get ready" in item.body.lower()]
    assert client.get(words(heads_up, "Police Force").path).context["notification"].release == order


def test_a_stand_by_keeps_the_order_in_force_and_its_confirmation_says_so(twilio, country, officer):
    confirm(send(threat()), "evacuate_all", officer)
    second = send(threat(quake=GIBRALTAR, arrival=420))
    ((_group, script),) = preview(second, country, "stand_by", []).groups
    told = words(confirm(second, "stand_by", officer, reason="Far off").release, "Police Force")
    assert told.short.startswith("KEEP THE TSUNAMI ALERT IN FORCE") and told.full == script
    assert "stand by" not in f"{told.headline} {told.full}".lower()


def test_nobody_is_told_to_keep_an_alert_that_has_been_retracted(twilio, clock, officer, client):
    first = send(threat())
    confirm(first, "evacuate_all", officer)
    stand_by = confirm(send(threat(quake=GIBRALTAR, arrival=420)), "stand_by", officer, reason="Far off").release
    drain(clock, 1)
    retraction = confirm(first, "retraction", officer, reason="Misread").release
    before = len(twilio.items)
    clock.shift(60)
    drain(clock, 1)
    assert {item.body[:33] for item in twilio.items[before:]} == {"Other tsunami threat STILL STANDS"}
    assert client.get(words(stand_by, "Police Force").path).context["notification"].release == retraction


def test_the_confirmation_does_not_count_as_told_those_whom_no_channel_reaches(twilio, partners, officer, signed_in):
    Contact.objects.filter(role="police").update(mobile="", email="police@example.org")
    page = on_page(signed_in(officer).get(f"/events/{send(threat()).pk}/decide/"))
    assert "7 partners are told at once" in page and "8 partners are told" not in page
    assert "You must tell 1 more yourself, as no channel can reach them: Police Force." in page


def test_the_confirmation_counts_nobody_as_told_through_a_suspended_account(twilio, partners, officer, signed_in):
    twilio.account["status"] = "suspended"
    account.check()
    page = on_page(signed_in(officer).get(f"/events/{send(threat()).pk}/decide/"))
    assert "No channel can reach them now. Confirm, then" in page and "told at once" not in page
