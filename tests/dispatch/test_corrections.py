"""Correcting an entry made by hand."""

import pytest
from django.utils import timezone

from dispatch.chasing import corrections
from dispatch.chasing.acknowledgements import acknowledge
from dispatch.console import board
from dispatch.models import Asks
from dispatch.releasing.holds import hold_rehearsals
from logbook.models import Entry
from tests.dispatch.conftest import TOPIC, on_board, row, send, words


def correct(desk, notification, wrong, **typed):
    data = {"wrong": wrong, "via": "radio", "name": "Dispatch"} | typed
    response = desk.post(f"/notifications/{notification.pk}/correct/?back=/calls/{TOPIC}/", data, follow=True)
    notification.refresh_from_db()
    return words(response)


@pytest.fixture
def entered(twilio, police, fire, officer, later):
    """The police, entered as reached by radio."""
    notification = row(send(police, fire), police)
    acknowledge(notification, "radio", name="Dispatch", by=officer)
    return notification


def test_a_partner_who_was_not_reached_is_back_on_the_list_and_chased(entered, desk, twilio, police, later, officer):
    stamp = board.stamp(TOPIC)
    assert "Call list: 1 of 2" in correct(desk, entered, "not_reached", reason="Wrong row")
    assert entered.needs_officer and board.stamp(TOPIC) != stamp
    assert board.tallies(TOPIC)[entered.release_id, "notify"].acknowledged == 0
    later(1)
    assert len(twilio.texts(police.mobile)) == 2
    log = Entry.objects.filter(action__startswith="notification.").values_list("summary", "actor")
    assert list(log) == [
        ("Police Force acknowledged by radio.", str(officer)),
        ("Correction: Police Force was not reached by radio (Dispatch). Wrong row", str(officer)),
    ]


def test_the_way_and_the_name_change_and_the_time_stands(entered, desk, later):
    at = entered.acknowledged_at
    later(30)
    assert "Nothing has been changed" in correct(desk, entered, "details")
    correct(desk, entered, "details", via="telephone", name="Night desk")
    assert (entered.acknowledged_at, entered.acknowledged_via, entered.acknowledged_by) == (
        at,
        "telephone",
        "Night desk",
    )
    assert Entry.objects.get(action="notification.corrected").detail["was"]["name"] == "Dispatch"


def test_an_entry_moves_to_the_right_partner_with_its_time(entered, desk, fire, later):
    at, right = entered.acknowledged_at, row(entered.release, fire)
    later(30)
    assert "Choose the partner whom you did reach" in correct(desk, entered, "other_partner")
    correct(desk, entered, "other_partner", other=right.pk)
    right.refresh_from_db()
    assert (right.acknowledged_at, right.acknowledged_by, entered.needs_officer) == (at, "Dispatch", True)


def test_moving_an_entry_leaves_the_other_partners_own_answer(entered, desk, fire, later, client):
    later(30)
    right = row(entered.release, fire)
    client.post(right.path)
    correct(desk, entered, "other_partner", other=right.pk)
    right.refresh_from_db()
    assert (right.acknowledged_at, right.acknowledged_via) == (timezone.now(), "link")


def test_an_own_answer_after_a_wrong_entry_counts_from_its_first_time(entered, desk, client, later):
    later(20)
    client.post(entered.path, {"name": "Sergeant"})
    first = timezone.now()
    later(20)
    client.post(entered.path)
    assert Entry.objects.filter(action="notification.confirmed").count() == 1
    correct(desk, entered, "not_reached")
    assert (entered.acknowledged_at, entered.acknowledged_via, entered.acknowledged_by) == (first, "link", "Sergeant")
    assert entered.climb_at is None and "1 of 2 acknowledged" in on_board()
    assert "cannot be undone" in correct(desk, entered, "not_reached")
    assert entered.acknowledged_at == first


def test_a_second_officers_correction_finds_nothing_to_correct(entered, officer, police):
    stale = row(entered.release, police)
    corrections.undo(entered, by=officer)
    with pytest.raises(corrections.CorrectionError, match="nothing to correct"):
        corrections.amend(stale, "telephone", "", by=officer)


def test_a_replaced_message_is_not_sent_again(entered, officer, police):
    send(police, title="False alarm")
    corrections.undo(entered, by=officer)
    assert (entered.acknowledged_at, entered.climb_at, entered.needs_officer) == (None, None, False)


def test_good_news_is_left_to_the_officer_while_a_threat_stands(twilio, police, officer):
    notification = row(send(police, purpose="all_clear", asks=Asks.NOTHING), police)
    acknowledge(notification, "radio", by=officer)
    hold_rehearsals("event:2")
    corrections.undo(notification, by=officer)
    assert notification.needs_officer and notification.climb_at is None
