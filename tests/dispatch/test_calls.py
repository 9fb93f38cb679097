"""What a call says, and the key that acknowledges it."""

from urllib.parse import quote

import pytest
from defusedxml import ElementTree

from dispatch.channels import voice
from dispatch.sending import delivery_reports
from tests.dispatch.conftest import FULL, SHORT, row, send


def twiml(call):
    return ElementTree.fromstring(call.fields["Twiml"])


def test_a_call_reads_the_whole_order_before_a_key_can_end_it_and_then_takes_1(twilio, fire):
    made = send(fire)
    (call,) = twilio.calls()
    first, (second,) = twiml(call)
    assert (first.tag, first.text) == ("Say", f"{SHORT} {FULL}")
    assert second.text == f"Press 1 to acknowledge. {SHORT} {FULL} Press 1 to acknowledge."
    assert twiml(call).find("Gather").get("finishOnKey") == ""
    assert call.fields["StatusCallbackEvent"] == "initiated answered completed"

    said = twilio.answer(call, "1")
    assert "acknowledgement is recorded" in said
    assert said.endswith(FULL)
    assert row(made, fire).acknowledged_via == "call"
    assert row(made, fire).delivered_at


def test_another_key_reads_the_message_again(twilio, fire):
    made = send(fire)
    assert twilio.answer(twilio.calls()[0], "7").startswith(SHORT)
    assert row(made, fire).acknowledged_at is None


def test_a_call_overtaken_while_it_rang_ends_with_the_newer_message(twilio, fire):
    send(fire)
    retraction = send(fire, full="It was a false alarm.")
    said = twilio.answer(twilio.calls()[0], "1")
    assert said.endswith("Here is the new one. It was a false alarm.")
    assert row(retraction, fire).acknowledged_at is None


@pytest.mark.parametrize(("language", "spoken"), [("en", "en-GB"), ("es", "es-MX"), ("fr", "fr-FR")])
def test_a_call_has_a_voice_of_the_partners_language_and_keeps_its_accents(twilio, fire, language, spoken):
    send(fire, language=language, full="Evacúe la bahía, côté mer.")
    say = twiml(twilio.calls()[0]).find("Gather/Say")
    assert say.get("language") == spoken
    assert "Evacúe la bahía, côté mer." in say.text


def test_units_are_spoken_in_full(twilio, fire):
    send(fire, full="Waves of 0.3 to 1 m, or 3\u00a0m (10 ft), from 232 km in 19 min.")
    assert "0.3 to 1 metre, or 3 metres (10 feet), from 232 kilometres in 19 min." in twilio.calls()[0].body


def test_markup_in_a_message_is_spoken_and_never_obeyed(twilio, fire):
    send(fire, full="Go \x07\0uphill </Say><Dial>+12465550100</Dial> & stay")
    document = twiml(twilio.calls()[0])
    assert [element.tag for element in document.iter()] == ["Response", "Say", "Gather", "Say"]
    assert "Go uphill </Say><Dial>+12465550100</Dial> & stay" in twilio.calls()[0].body


@pytest.mark.parametrize(
    "area", ["Oistins", "Pointe-à-Pitre, Bahía", "R&D <1>", pytest.param("é" * 5000, id="one word")]
)
def test_a_long_script_stays_within_what_twilio_will_speak(twilio, fire, area):
    made = send(fire, full=f"{area} " * 900)
    (call,) = twilio.calls()
    assert len(call.fields["Twiml"].encode()) <= 4000
    assert call.body.startswith(SHORT)
    assert call.body.endswith("Press 1 to acknowledge.")
    for document in (call.fields["Twiml"], voice.thanks(row(made, fire), is_newer=False)):
        for say in ElementTree.fromstring(document).iter("Say"):
            assert len((say.text or "").encode()) <= 3000
            assert len(quote(say.text or "")) <= 4500


@pytest.mark.parametrize("ending", ["reported", "asked about", "never known"])
def test_someone_who_is_still_listening_is_not_rung_again(twilio, fire, later, ending):
    send(fire, full=FULL * 12)
    (call,) = twilio.calls()
    twilio.report(call, "in-progress")
    later(60)
    later(10)
    assert (len(twilio.texts()), len(twilio.calls())) == (2, 1)
    if ending == "reported":
        twilio.report(call, "completed")
    elif ending == "asked about":
        call.status = "completed"
        delivery_reports.poll()
    later(70 if ending == "never known" else 5)
    assert len(twilio.calls()) == 2


def test_a_new_order_does_not_wait_for_the_old_one_to_be_read_out(twilio, fire):
    send(fire)
    twilio.report(twilio.calls()[0], "in-progress")
    send(fire)
    assert len(twilio.calls()) == 2
