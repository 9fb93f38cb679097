"""The best source decides the verdict, in whatever order the sources come."""

from dataclasses import replace
from datetime import timedelta

import pytest

from bulletins.writer import Outlook
from sop.deciding.recommendation import recommend
from sop.rules.verdict import Report, weigh
from sop.tracking import regrouping
from tests.sop.helpers import NOW, post
from tests.sop.messages import at, corrected, moved, safe, send, statement, threat
from tests.sop.pressing import shown

pytestmark = pytest.mark.usefixtures("desk")
AFTERSHOCK = moved(origin=at(9), magnitude=7.1)


@pytest.mark.parametrize("original_first", [True, False])
def test_a_correction_outranks_its_original(country, original_first):
    pair = [safe(2), corrected(threat(2))]
    for message in pair if original_first else reversed(pair):
        event = send(message)
    assert (event.threat, recommend(event, country)) == ("threatened", "evacuate_all")


@pytest.mark.parametrize(("trusted", "verdict"), [(True, "not_threatened"), (False, "threatened")])
def test_only_a_trusted_correction_lowers_its_original(trusted, verdict):
    send(corrected(safe(2), "B"), trusted=trusted)
    assert send(corrected(threat(2))).threat == verdict


def test_a_readable_bulletin_outranks_a_fax_that_was_classified_by_hand(signed_in, clock, officer):
    event = send(threat(1, "1-3m"))
    for level, minutes in (("0.3-1m", 49), (">3m", 31)):
        clock.shift(60)
        fax = regrouping.classify(
            post(f"F4X {level}").bulletin, "threatened", by=officer, level=level, first_arrival=at(minutes)
        )
        event = regrouping.merge(event, fax, by=officer)
        assert (event.level, event.first_arrival) == ("1-3m", at(31))
    assert "classified by hand says more" in shown(signed_in(officer).get(event.get_absolute_url()))
    clock.shift(timedelta(hours=1))
    later = regrouping.classify(post("F4X later").bulletin, "threatened", by=officer, level=">3m")
    assert regrouping.merge(event, later, by=officer).level == ">3m"


def test_a_later_trusted_no_threat_ends_a_doubt_and_no_more(clock):
    doubt, named = send(statement()), send(threat(quake=AFTERSHOCK))
    clock.shift(60)
    assert send(statement(Outlook.NO_THREAT), trusted=False).threat == "undetermined"
    assert send(statement(Outlook.NO_THREAT)).threat == "not_threatened"
    assert send(statement(Outlook.NO_THREAT, quake=AFTERSHOCK)).threat == "threatened"
    assert doubt != named


@pytest.mark.parametrize("final_first", [True, False])
def test_two_unverified_messages_of_one_minute_and_number_give_one_verdict(final_first):
    pair = [
        Report(0, NOW, "caribbean", kind, trusted=False, issued=NOW, number=4, threat=said)
        for kind, said in (("final", "passed"), ("threat", "not_threatened"))
    ]
    reports = [replace(each, id=place) for place, each in enumerate(pair if final_first else reversed(pair))]
    assert weigh(None, reports).threat == "not_threatened"
