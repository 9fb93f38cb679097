"""A release writes the outbox, and a newer one overtakes it."""

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from contacts.models import Contact
from dispatch.console import health
from dispatch.models import Delivery, Ladder, Release
from dispatch.releasing.releases import withdraw
from dispatch.restore import never_resend
from dispatch.sending import claims, outbox
from logbook.models import Entry
from tests.dispatch.conftest import FULL, SHORT, TOPIC, crowd, on_board, row, send, statuses, warn


def test_each_partner_is_texted_a_link_of_their_own_and_rung(twilio, police, fire, officer):
    made = send(police, fire, by=officer)

    for partner in (police, fire):
        (text,) = twilio.texts(partner.mobile)
        assert text.body == f"{SHORT} http://localhost:8000/a/{row(made, partner).token}"
        assert text.fields["From"] == twilio.number
        (call,) = twilio.calls(partner.mobile)
        assert FULL in call.body
    assert len(twilio.items) == 4
    assert row(made, police).token != row(made, fire).token
    assert Entry.objects.get(action="release.made").actor == str(officer)
    assert Entry.objects.filter(action="delivery.sent", topic=TOPIC).count() == 4


def test_a_double_click_sends_once(twilio, fire):
    assert send(fire, key="same") == send(fire, key="same")
    assert len(twilio.texts()) == 1


def test_a_decision_that_rolls_back_sends_nothing(twilio, fire):
    with pytest.raises(RuntimeError), transaction.atomic():
        warn(fire)
        raise RuntimeError
    outbox.send_due()
    assert not twilio.items
    assert not Release.objects.exists()


def test_a_release_keeps_the_contact_and_the_ladder_that_it_used(twilio, fire, later):
    made = warn(fire)
    Contact.objects.update(mobile="+12465550177", organisation="Renamed")
    Ladder.objects.create(again=900)
    later(0)
    later(60)
    assert [text.to for text in twilio.texts()] == [fire.mobile] * 2
    assert row(made, fire).organisation == "Fire Service"


def test_an_upgrade_withdraws_the_unsent_message_only_of_those_whom_it_addresses(twilio, police, fire):
    older = warn(police, fire, short="Clear the beaches.")
    send(police, short="Evacuate.")

    assert [text.body.split(".")[0] for text in twilio.texts(police.mobile)] == ["Evacuate"]
    assert [text.body.split(".")[0] for text in twilio.texts(fire.mobile)] == ["Clear the beaches"]
    assert statuses(older) == ["withdrawn", "withdrawn", "sent", "sent"]
    assert Entry.objects.get(action="release.withdrawn").detail == {"count": 2}


def test_a_release_leaves_other_events_alone(twilio, fire):
    warn(fire, topic="event:2")
    send(fire)
    assert len(twilio.texts()) == 2


def test_a_heads_up_withdraws_no_order_but_does_withdraw_an_unsent_no_threat(twilio, police, fire):
    order = warn(police)
    calm = warn(fire, urgent=False, short="No threat.")
    send(police, fire, supersedes=False, short="Threatened after all.")
    assert statuses(order) == ["sent", "sent"]
    assert statuses(calm) == ["withdrawn"]


def test_a_warning_that_is_being_retried_never_follows_its_retraction(twilio, fire, later):
    twilio.refusing = 503
    send(fire)
    twilio.refusing = 0
    assert withdraw(TOPIC) == 2
    send(fire, short="False alarm.")
    later(20)
    assert [text.body.split(".")[0] for text in twilio.texts()] == ["False alarm"]


def test_what_a_dead_worker_had_claimed_goes_when_its_lease_ends(twilio, fire, later):
    made = warn(fire)
    assert len(claims.claim({"sms": 10})) == 1
    later(14)
    assert not twilio.texts()
    later(2)
    assert len(twilio.texts()) == 1
    assert statuses(made, "sms") == ["sent"]


def test_a_dead_workers_claim_is_not_sent_after_a_retraction(twilio, fire, later):
    warn(fire)
    claims.claim({"sms": 10, "voice": 10})
    withdraw(TOPIC)
    later(16)
    assert not twilio.items


def test_a_warning_hours_old_is_not_sent_and_its_row_is_red(twilio, fire, later):
    made = warn(fire)
    later(2 * 3600 + 1)
    assert not twilio.items
    assert row(made, fire).needs_officer
    assert "could not be sent in time" in on_board()


def test_with_no_provider_nothing_claims_to_be_sent(police):
    made = send(police)
    assert statuses(made) == ["unsent", "unsent"]
    assert row(made, police).sent_at is None
    (notice,) = health.notices()
    assert notice.grave
    assert "no text or call is sent" in notice.text


def test_with_no_public_address_texts_and_calls_go_without_link_key_or_callback(twilio, fire, settings):
    settings.TWFP_PUBLIC_URL = ""
    send(fire)
    assert twilio.texts()[0].body == SHORT
    assert "Gather" not in twilio.calls()[0].fields["Twiml"]
    assert "Press" not in twilio.calls()[0].body
    assert not [name for item in twilio.items for name in item.fields if "Callback" in name]
    assert "texts have no link" in next(health.notices()).text


def test_a_restored_outbox_stays_silent(twilio, police, fire, later):
    send(police)
    warn(fire, topic="event:2")
    claims.claim({"sms": 10})
    assert never_resend() == 2
    later(600)
    assert {item.to for item in twilio.items} == {police.mobile}
    assert len(twilio.items) == 2
    assert not Delivery.objects.exclude(due_at=None).exists()


def test_the_queries_of_a_release_do_not_grow_with_partners(twilio, country):
    partners = crowd(300)
    counts = []
    for topic, some in (("event:1", partners[:2]), ("event:2", partners)):
        with CaptureQueriesContext(connection) as queries:
            warn(*some, topic=topic)
        counts.append(len(queries))
    assert counts[0] == counts[1]
