"""The other ways in which the centres say the same things, and name the same places."""

import pytest

from bulletins.model import Kind, Mode, Series
from bulletins.territories import TERRITORIES
from bulletins.writer import mark_as_exercise
from tests.bulletins.test_assessment import DOUBT, SAFE, naming
from tests.bulletins.texts import (
    ADVISORY,
    AVISO,
    FIRST,
    NO_THREAT,
    THREAT,
    WATCH,
    at,
    changed,
    for_,
    one,
    verdict,
    warnings,
)

ALL_THREE = "PUERTO RICO... THE U.S. VIRGIN ISLANDS... AND THE BRITISH VIRGIN ISLANDS"
LAS_TRES = "Puerto Rico e Islas Vírgenes"
PASSED, NO_DANGER = ("D", "passed", None), ("C", "not_threatened", None)

SEGMENTS = """\
WEXX20 PAAQ 010205
TSUAT1

Tsunami Message Number 3
NWS National Tsunami Warning Center Palmer AK
1005 PM AST Mon Dec 31 2012

VIZ001-002-010305-
/O.CAN.PAAQ.TS.Y.0001.000000T0000Z-000000T0000Z/
...The Tsunami Advisory is canceled for the Virgin Islands...
At 915 PM Atlantic Standard Time on December 31 an earthquake with preliminary magnitude 7.4 occurred.
$$

PRZ001>013-010305-
/O.CON.PAAQ.TS.Y.0001.000000T0000Z-000000T0000Z/
...The Tsunami Advisory remains in effect for Puerto Rico...
$$
"""


def product(words, heading="WECA40", title="TSUNAMI MESSAGE NUMBER 2"):
    return (
        f"{heading} PHEB 090005\n\n{title}\nNWS PACIFIC TSUNAMI WARNING CENTER\n"
        f"805 PM AST MON MAR 8 2027\n\n{words}\n\n"
        "* MAGNITUDE 6.1\n* ORIGIN TIME 758 PM AST MAR 8 2027\n* COORDINATES 19.0 NORTH 68.0 WEST\n$$\n"
    )


@pytest.mark.parametrize("code", TERRITORIES)
def test_each_territory_is_known_by_its_own_name_and_by_those_in_the_tables(code):
    territory = TERRITORIES[code]
    for name in {territory.name, *(point.region for point in territory.points)}:
        assert naming(name.replace(" ", "\n") + ".") == {code}, name


@pytest.mark.parametrize(
    ("names", "codes"),
    [("DOMINICA REPUBLIC.", "DO"), ("GRAND CAYMAN... AND STATIA.", "KY BQ-SE"), ("USVI AND BVI.", "VI VG")],
)
def test_less_formal_names(names, codes):
    assert naming(names) == set(codes.split())


@pytest.mark.parametrize(
    ("words", "level"),
    [
        (f"A TSUNAMI WATCH IS ISSUED FOR {ALL_THREE} EFFECTIVE AT 805 PM AST.", "watch"),
        (f"...A TSUNAMI WARNING IS NOW IN EFFECT FOR {ALL_THREE}...\nIN THIS MESSAGE THE ALERT IS NEW.", "warning"),
        (f"THE TSUNAMI WARNING IS CANCELLED AND REPLACED BY A TSUNAMI ADVISORY FOR {ALL_THREE}.", "advisory"),
        ("THE TSUNAMI WARNING IS CANCELLED. THE ADVISORY CONTINUES.", "advisory"),
        ("THE TSUNAMI WATCH HAS BEEN UPGRADED TO A WARNING.", "warning"),
        (f"...A TSUNAMI WATCH IS IN EFFECT FOR {ALL_THREE}...\nIF NEEDED IT CAN BE UPGRADED TO A WARNING.", "watch"),
        (f"...Una Advertencia de Tsunami ahora está en efecto para {LAS_TRES}...", "advisory"),
        (f"Se ha emitido un Aviso de Tsunami para {LAS_TRES}.", "warning"),
        ("El Aviso de Tsunami ha sido cancelado y reemplazado por una Advertencia de Tsunami.", "advisory"),
        ("...THE TSUNAMI WARNING IS MODIFIED TO INCLUDE...", "warning"),
        (f"THE WARNING IS MODIFIED TO INCLUDE {ALL_THREE}.", "warning"),
        (f"THE TSUNAMI ADVISORY HAS BEEN EXPANDED TO INCLUDE {ALL_THREE}.", "advisory"),
        (f"El Aviso de Tsunami se ha modificado para incluir a {LAS_TRES}.", "warning"),
        ("THE TSUNAMI WATCH IS IN EFFECT. LISTEN IN CASE... OR UNTIL THE WARNING IS MODIFIED TO INCLUDE YOU.", "watch"),
    ],
    ids=range(14),
)
def test_ways_to_put_an_alert_in_effect(words, level):
    assert {verdict(code, product(words)) for code in ("PR", "VI", "VG")} == {("A", "threatened", level)}


def test_an_alert_that_is_widened_by_name_still_holds_where_it_did():
    widened = product("THE TSUNAMI WARNING IS MODIFIED TO INCLUDE THE BRITISH VIRGIN ISLANDS.")
    assert verdict("VG", widened) == ("A", "threatened", "warning")
    assert verdict("PR", widened)[1] != "not_threatened"


@pytest.mark.parametrize(
    ("words", "clock"),
    [
        ("THE HAZARD IS FORECAST TO BEGIN AROUND 905 PM AST ON MONDAY\nMARCH 8 2027 AND IT CAN LAST HOURS.", "01:05"),
        ("The earliest estimated arrival time for Puerto Rico would be:\n   905 PM AST Monday Mar  8 2027", "01:05"),
        ("THE ESTIMATED TIME OF ARRIVAL OF THE INITIAL WAVE (ETA) IS:\n\n * 0905 PM AST MON 08 MAR 2027", "01:05"),
        ("Se pronostica que el peligro comience alrededor de las 905 PM AST el lunes 8 de marzo de 2027.", "01:05"),
        (
            "THE EARLIEST IMPACTS MAY BE 1 METER HIGH. THE HAZARD IS FORECAST TO BEGIN AT 920 PM AST MAR 8 2027.\n"
            "THE EARLIEST ESTIMATED ARRIVAL IS 850 PM AST MAR 8 2027.",
            "00:50",
        ),
        ("THE HAZARD IS FORECAST TO BEGIN SOON. THE EARTHQUAKE OCCURRED AT 758 PM AST MAR 8 2027.", None),
    ],
    ids=range(6),
)
def test_ways_to_give_puerto_ricos_first_arrival_in_a_sentence(words, clock):
    for code in ("PR", "VI", "VG"):
        arrival = for_(code, product(f"...A TSUNAMI ADVISORY IS NOW IN EFFECT...\n\n{words}")).first_arrival
        assert (arrival and f"{arrival:%H:%M}") == clock


def test_a_note_after_the_headline_is_no_unread_name():
    assert warnings(changed(ADVISORY, "Islands...\n", "Islands...\nIn this message the alert is new.\n")) == ""


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("THE TSUNAMI ADVISORY HAS ENDED.", PASSED),
        ("THE TSUNAMI ADVISORY IS NO LONGER IN EFFECT.", PASSED),
        (f"...CANCELLATION OF THE TSUNAMI ADVISORY FOR {ALL_THREE}...", PASSED),
        (f"THE TSUNAMI WARNING FOR {ALL_THREE} IS NOW CANCELLED.", PASSED),
        (f"Se cancela la Advertencia de Tsunami para {LAS_TRES}.", PASSED),
        ("STAY AWAY UNTIL THE TSUNAMI WARNING IS CANCELLED.", DOUBT),
        ("WAIT FOR THE CANCELLATION OF THE TSUNAMI WARNING.", DOUBT),
        ("THE TSUNAMI WATCH FOR THESE COASTS STANDS UNTIL THE ERUPTION HAS ENDED.", DOUBT),
    ],
    ids=range(8),
)
def test_what_ends_an_alert_and_what_only_speaks_of_its_end(words, expected):
    assert verdict("PR", product(words)) == expected


@pytest.mark.parametrize(
    ("words", "near", "far"),
    [
        ("NO TSUNAMI IS EXPECTED.", NO_DANGER, NO_DANGER),
        (f"No existe peligro de tsunami para {LAS_TRES}.", NO_DANGER, NO_DANGER),
        ("A TSUNAMI IS NOT EXPECTED. WHERE SHAKING WAS STRONG, LOCAL TSUNAMIS ARE POSSIBLE.", DOUBT, SAFE),
        ("A TSUNAMI IS NOT EXPECTED HERE. A TSUNAMI HAS BEEN GENERATED.", DOUBT, DOUBT),
        ("NO TSUNAMI THREAT TO FLORIDA. TSUNAMI WAVES ARE POSSIBLE IN PUERTO RICO.", DOUBT, DOUBT),
        ("THERE IS A SMALL POSSIBILITY OF SLIDES. HAZARDOUS TSUNAMI WAVES ARE POSSIBLE.", DOUBT, DOUBT),
        ("STAY ALERT UNTIL THERE IS NO TSUNAMI THREAT.", DOUBT, DOUBT),
        ("No hay peligro de tsunami por ahora. El evento se está evaluando.", DOUBT, DOUBT),
    ],
    ids=range(8),
)
def test_what_a_statement_rules_out(words, near, far):
    text = product(words, "WECA42", "TSUNAMI INFORMATION STATEMENT NUMBER 1")
    assert (verdict("PR", text), verdict("VG", text)) == (near, far)


@pytest.mark.parametrize(
    "words",
    [
        "THE ESTIMATED EARLIEST ARRIVAL OF A WAVE IS 0910 PM AST MON 08 MAR 2027.",
        "La hora más temprana de llegada es 910 PM AST el lunes 8 de marzo de 2027.",
    ],
    ids=["en", "es"],
)
def test_an_arrival_given_in_a_sentence(words):
    assert for_("VI", product(f"...A TSUNAMI WATCH IS IN EFFECT...\n{words}")).first_arrival == at(9, 1, 10)


def test_an_alert_in_segments_gives_its_origin_in_words():
    assert one(SEGMENTS).earthquake.origin == at(1, 1, 15, 1, 2013)
    assert verdict("PR", SEGMENTS) == ("A", "threatened", "advisory")


def test_a_cut_in_a_later_segment_does_not_leave_only_the_cancellation():
    cut = SEGMENTS[: SEGMENTS.index("/O.CON")]
    assert verdict("PR", cut) == DOUBT
    assert "cut off" in warnings(cut)


def test_the_mainlands_alert_and_arrivals_are_not_puerto_ricos():
    words = "TSUNAMI WARNING IN EFFECT FOR FLORIDA.\nTHE TSUNAMI WATCH IS CANCELLED FOR PUERTO RICO."
    assert verdict("PR", product(words, "WEXX30")) == DOUBT
    assert one(product("TSUNAMI WARNING IN EFFECT FOR NOVA SCOTIA.", "WEXX30")).series is Series.OTHER_COASTS
    table = changed(AVISO, "1052 AST ABR 09", "1052 AST ABR 09\n* FLORIDA\nKEY WEST 1030 EDT ABR 09")
    assert for_("VI", table).first_arrival == at(9, 14, 52, 4, 2012)


def test_older_tables_count_longitude_east_all_the_way_round():
    row = one(changed(WATCH, "10.7N 61.7W", "10.7N 298.3E")).arrivals[1]
    assert (row.territory, row.longitude) == ("TT", -61.7)


def test_a_volcano_has_a_time_of_activity_and_a_name_with_hyphens():
    text = changed(FIRST, "MAGNITUDE      8.4\n  * ORIGIN TIME", "ACTIVITY TIME")
    text = changed(text, "WAVES ARE POSSIBLE WITHIN", "WAVES FROM THE KICK-EM-JENNY ERUPTION ARE POSSIBLE WITHIN")
    assert verdict("BB", text) == ("A", "threatened", "possible")
    assert (one(text).earthquake.origin, warnings(text)) == (at(4, 7, 0), "")


@pytest.mark.parametrize("band", ["1-3 METERS", "1.0 TO 3.0 METRES"])
def test_ways_to_write_a_band(band):
    assert verdict("GD", changed(THREAT, "1 TO 3 METERS", band)) == ("A", "threatened", "1-3m")


@pytest.mark.parametrize("words", ["THIS IS NOT A COMMUNICATIONS TEST.", "READ THE LATEST... TSUNAMI MESSAGE."])
def test_words_near_to_a_test_marking_leave_a_message_live(words):
    text = changed(NO_THREAT, "NO ACTION", f"{words} NO ACTION")
    assert (one(text).mode, one(mark_as_exercise(text)).mode) == (Mode.LIVE, Mode.EXERCISE)


def test_a_test_code_counts_without_the_heading_above_it():
    bulletin = one(changed(ADVISORY, "/O.NEW", "/T.NEW").split("\n", 2)[2])
    assert (bulletin.mode, bulletin.kind) == (Mode.EXERCISE, Kind.THREAT)
