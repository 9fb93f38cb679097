"""Silence is chased, rung by rung, until a person answers."""

from contacts.models import Contact
from dispatch.models import Ladder
from logbook.models import Entry
from tests.dispatch.conftest import in_detail, on_board, row, send


def new_since(twilio):
    """Each call gives what the provider has been asked for since the last."""
    seen = 0

    def new():
        nonlocal seen
        items, seen = twilio.items[seen:], len(twilio.items)
        return sorted((item.kind, item.to) for item in items)

    return new


def test_a_silent_partner_is_tried_on_every_number_and_then_left_to_the_radio(twilio, police, later):
    new = new_since(twilio)
    made = send(police)
    assert new() == [("sms", police.mobile), ("voice", police.mobile)]
    later(59)
    assert new() == []
    later(1)
    assert new() == [("sms", police.mobile), ("voice", police.mobile)]
    later(45)
    assert new() == [("voice", police.phone), ("voice", police.satellite)]
    assert twilio.calls(police.phone)[0].fields["SendDigits"] == "wwww21"
    later(45)
    assert new() == [("sms", police.deputy_phone), ("voice", police.deputy_phone)]
    assert not row(made, police).needs_officer
    later(45)
    assert row(made, police).needs_officer
    assert "No answer Radio VHF 12" in on_board()
    later(600)
    assert new() == []
    assert Entry.objects.filter(action="notification.silent").count() == 1


def test_a_rung_with_no_number_is_not_waited_for(twilio, fire, later):
    made = send(fire)
    later(60)
    later(45)
    assert row(made, fire).needs_officer


def test_an_acknowledgement_stops_that_partner_only(twilio, police, fire, later, client):
    send(police, fire)
    client.post(twilio.texts(police.mobile)[0].link)
    later(60)
    assert len(twilio.texts(police.mobile)) == 1
    assert len(twilio.texts(fire.mobile)) == 2


def test_acknowledging_the_heads_up_says_nothing_of_the_evacuation(twilio, fire, later, client):
    heads_up = send(fire, purpose="heads_up", supersedes=False, short="Heads-up.")
    evacuation = send(fire, short="Evacuate.")
    client.post(twilio.texts()[0].link)
    later(60)
    assert row(heads_up, fire).acknowledged_at
    assert row(evacuation, fire).acknowledged_at is None
    assert [text.body.split(".")[0] for text in twilio.texts()] == ["Heads-up", "Evacuate", "Evacuate"]


def test_a_delivered_text_and_voicemail_are_not_acknowledgements(twilio, fire, later):
    made = send(fire)
    twilio.report(twilio.texts()[0], "delivered")
    twilio.answer(twilio.calls()[0])
    assert row(made, fire).acknowledged_at is None
    assert "perhaps by voicemail" in in_detail()
    later(60)
    assert len(twilio.calls()) == 2


def test_the_deputys_key_press_is_recorded_in_the_deputys_name(twilio, police, later):
    made = send(police)
    for seconds in (60, 45, 45):
        later(seconds)
    twilio.answer(twilio.calls(police.deputy_phone)[0], "1")
    later(45)
    assert (row(made, police).acknowledged_via, row(made, police).acknowledged_by) == ("call", "Night desk")
    assert not row(made, police).needs_officer


def test_when_the_mobile_is_dead_the_other_numbers_are_rung_without_waiting(twilio, police, later):
    twilio.errors[police.mobile] = 21211
    send(police)
    later(0)
    later(0)
    assert sorted(call.to for call in twilio.calls()) == [police.phone, police.satellite]


def test_a_routine_notice_is_one_text_and_no_call(twilio, police, later):
    made = send(police, urgent=False)
    for _ in range(5):
        later(120)
    assert [item.kind for item in twilio.items] == ["sms"]
    assert not row(made, police).needs_officer


def test_the_director_sets_the_ladder(twilio, police, later, director, signed_in):
    form = {"again": "", "other_numbers": "", "deputy": 20, "radio": 30}
    assert signed_in(director).post("/channels/ladder/", form).status_code == 302
    assert Entry.objects.get(action="ladder.changed").actor == str(director)

    new = new_since(twilio)
    made = send(police)
    assert new() == [("sms", police.mobile)]
    later(20)
    assert new() == [("sms", police.deputy_phone), ("voice", police.deputy_phone)]
    later(30)
    assert row(made, police).needs_officer


def test_a_partner_with_no_mobile_is_rung_at_once_whatever_the_ladder(twilio, country):
    Ladder.objects.create(call_at_once=False)
    send(Contact.objects.create(attachment="A", organisation="Port", phone="+12465550120"))
    assert [(item.kind, item.to) for item in twilio.items] == [("voice", "+12465550120")]


def test_a_partner_with_only_a_radio_is_red_at_once(twilio, fire):
    boat = Contact.objects.create(attachment="A", organisation="Patrol boat", radio="VHF 16")
    made = send(fire, boat)
    assert row(made, boat).needs_officer
    assert not row(made, fire).needs_officer


def test_with_only_a_gateway_the_deputy_of_a_landline_is_texted(gateway, country, later):
    port = Contact.objects.create(
        attachment="A", organisation="Port", phone="+12465550120", deputy_phone="+12465550121"
    )
    send(port)
    later(0)
    assert [request.fields["to"] for request in gateway.received] == [port.deputy_phone]
