"""Every text, link included, is one GSM-7 segment."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dispatch.console import health
from dispatch.wording import sms
from tests.dispatch.conftest import SHORT, send

LINK = "https://alert.example.org/a/0123456789abcdef"
# 3GPP TS 23.038, in the order of its table, without the escape character.
ALPHABET = (
    "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
    "¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà"
)
SEPTETS = dict.fromkeys(ALPHABET, 1) | dict.fromkeys("^{}\\[~]|€", 2)


def septets(text):
    return sum(SEPTETS[character] for character in text)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(st.text(max_size=300) | st.text("ab á.€[…’\u00a0½œ", min_size=90, max_size=300), st.sampled_from(["", LINK]))
def test_any_text_fits_one_segment_and_keeps_its_link(text, link):
    body = sms.compose(text, link)
    assert septets(body) <= 160
    assert body.endswith(link)


@pytest.mark.parametrize(
    ("text", "sent"),
    [
        ("¡Evacúe la bahía! Año próximo", "¡Evacue la bahia! Año proximo"),
        ("Évacuez la côte : « ça presse », à l’œil", 'Évacuez la cote : " ca presse ", à l\'oeil'),
        ("Waves 1–3\u00a0m…\nGo", "Waves 1-3 m... Go"),
        ("E\u0301vacuez 🌊 sector_2", "Évacuez sector_2"),
    ],
)
def test_accents_stay_where_gsm_has_them_and_are_dropped_where_not(text, sent):
    assert sms.compose(text) == sent


def test_no_character_of_the_alphabet_is_lost():
    assert [character for character in SEPTETS if not character.isspace() and sms.plain(character) != character] == []


def test_a_text_that_just_fits_is_whole():
    text = "a" * (160 - len(LINK) - 1)
    assert sms.compose(text, LINK) == f"{text} {LINK}"


def test_a_long_text_ends_at_a_sentence_or_says_that_it_was_cut():
    order = "Evacuate all coasts now and move everyone inland and uphill at once."
    assert sms.compose(f"{order} {order}", LINK) == f"{order} {LINK}"
    assert sms.compose("DRILL. Evacuate " + "St. Peter, " * 30, LINK).endswith(f"... {LINK}")


def test_the_provider_gets_one_segment_in_spanish(twilio, fire):
    send(fire, language="es", mode="drill", short="Evacúe ya las costas: Bahía de Ocoa, Río San Juan. " * 5)
    (text,) = twilio.texts()
    assert text.body.startswith("SIMULACRO. Evacue ya")
    assert text.link
    assert septets(text.body) <= 160


@pytest.mark.parametrize("address", [f"https://{'long.' * 30}example.org", "https://alerta-bahía.example.org"])
def test_an_address_that_cannot_go_in_a_text_is_left_out_and_the_console_says_so(twilio, fire, settings, address):
    settings.TWFP_PUBLIC_URL = address
    send(fire)
    assert twilio.texts()[0].body == SHORT
    assert "texts have no link" in next(health.notices()).text
