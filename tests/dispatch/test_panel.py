"""The console's partners panel."""

from dispatch.chasing.acknowledgements import acknowledge
from dispatch.chasing.reporting import report
from dispatch.console import board
from dispatch.models import Asks
from dispatch.releasing.releases import withdraw
from tests.dispatch.conftest import TOPIC, crowd, in_detail, on_board, row, send, warn


def markup(**options):
    return board.render_board(TOPIC, **{"may_act": True, "back": "/", "answer_at": "/answer/"} | options)


def say(*recipients, **options):
    return warn(*recipients, purpose="message", title="Own words", supersedes=False, asks=Asks.NOTHING, **options)


def test_only_the_first_few_who_need_the_officer_get_a_row(country):
    warn(*crowd(14))
    assert markup().count("Log a contact") == 3
    assert "and 11 more to reach Work the call list" in on_board()
    assert markup().count('id="notification-') == 14


def test_two_hundred_partners_are_counted_and_not_listed(twilio, country):
    rows = list(warn(*crowd(200)).notifications.all())
    for each in rows[:150]:
        acknowledge(each, "link")
    for each in rows[:5]:
        report(each, "on_air")
    report(rows[120], "need_help", text="Bridge is down")
    shown = on_board()
    assert markup().count('id="notification-') == 10
    assert shown.startswith(
        "150 of 200 acknowledged Nothing has left yet for: 50 ! Station 120 Need help: Bridge is down"
    )
    assert "190 others: No answer yet 41 Acknowledged 149 Broadcast on air 5" in shown


def test_trouble_comes_before_silence_until_it_is_taken_back(police, fire):
    made = warn(police, fire)
    report(row(made, fire), "siren_failed")
    assert on_board().index("Fire Service Siren failed") < on_board().index("Police Force")
    assert f'href="/answer/?partner={fire.pk}"' in markup()
    report(row(made, fire), "siren_sounded")
    assert "✓ Fire Service Acknowledged Siren sounded" in on_board() and "Siren failed" not in on_board()


def test_a_partner_shows_once_by_their_latest_message_and_keeps_their_report(twilio, police, fire):
    older = warn(police, fire)
    report(row(older, police), "shelter_open", count=40)
    newer = warn(police, title="Update")
    assert "0 of 2 acknowledged" in on_board()
    assert on_board().count("Police Force") == 1 and "Shelter open, 40 people" in on_board()
    assert f'id="notification-{row(newer, police).pk}"' in markup()
    assert f'id="notification-{row(older, fire).pk}"' in markup()


def test_a_word_from_the_officer_does_not_hide_an_unanswered_order(twilio, police):
    order, word = warn(police), say(police)
    acknowledge(row(word, police), "link")
    assert f'id="notification-{row(order, police).pk}"' in markup() and "0 of 1 acknowledged" in on_board()
    acknowledge(row(order, police), "link")
    assert "1 of 1 acknowledged" in on_board()


def test_a_second_heads_up_stands_for_the_first(twilio, police):
    warn(police, purpose="heads_up", supersedes=False)
    acknowledge(row(warn(police, purpose="heads_up", supersedes=False), police), "link")
    assert on_board().startswith("1 of 1 acknowledged")


def test_partners_who_are_no_longer_chased_are_no_call_list(police, fire):
    send(police, fire)
    withdraw(TOPIC)
    for shown in (on_board(), in_detail()):
        assert "No longer chased" in shown and "call list" not in shown


def test_the_officers_tries_do_not_push_a_partners_note_out_of_sight(country, desk, client):
    first, *others = warn(*crowd(6)).notifications.all()
    client.post(first.path, {"note": "Road is flooded"})
    for other in others:
        desk.post(f"/notifications/{other.pk}/", {"via": "no_answer"})
    in_sight = markup().partition("<details")[0]
    assert "Road is flooded" in in_sight and f'href="/answer/?partner={first.contact_id}"' in in_sight
    assert on_board().count("no answer.") == 5


def test_an_observer_is_offered_nothing_to_press(police, fire):
    report(row(warn(police, fire), fire), "need_help")
    assert not any(address in markup(may_act=False) for address in ("/notifications/", "/calls/", "/answer/"))


def test_a_release_to_nobody_says_so(country):
    warn()
    assert "the directory has nobody" in on_board()


def test_messages_that_have_not_left_are_counted_before_any_has_failed(twilio, country):
    warn(*crowd(3))
    assert "Nothing has left yet for: 3" in on_board()
    send()
    assert "Nothing has left" not in on_board()


def test_an_earlier_broadcast_is_not_shown_for_an_unanswered_message(twilio, police):
    report(row(warn(police), police), "on_air")
    assert "Broadcast on air" in on_board()
    warn(police, title="Step down")
    assert "Broadcast on air" not in on_board()
