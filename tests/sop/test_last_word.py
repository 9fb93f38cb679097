"""Whatever becomes of the events, the last thing that a partner hears or reads is true."""

import pytest

from bulletins.writer import Outlook
from contacts.models import Contact, Country
from dispatch.chasing.ladder import climb_due
from dispatch.sending.outbox import send_due
from sop.deciding.recommendation import recommend
from sop.locking import Refused
from sop.tracking import events, regrouping
from sop.tracking.first_signs import start_without_bulletin
from tests.sop.helpers import AUTHORITIES, arrive, confirm, duty_alarms, releases, told, words
from tests.sop.messages import at, final, moved, safe, send, statement, threat

pytestmark = pytest.mark.usefixtures("desk")
AFTERSHOCK = moved(origin=at(9))
REPORTED_LATE = at(45)  # so that the filing does not join a felt earthquake to its bulletin


def page(client, release):
    """The message that the police's link to a release shows now."""
    return client.get(words(release, "Police Force").path).context["notification"].release


def is_chased(release):
    return release.notifications.exclude(climb_at=None).exists()


def test_a_heads_up_from_an_event_that_is_joined_to_an_alert_gives_way_to_it(twilio, client, clock, officer, director):
    clock.move_to(REPORTED_LATE)
    Country.objects.update(standing_order="authorities")
    felt = start_without_bulletin("felt", by=officer)
    order = confirm(felt, "evacuate_all", officer).release
    reported = send(threat())
    (heads_up,) = releases(reported)
    assert is_chased(heads_up)
    regrouping.merge(reported, felt, by=officer)
    assert not is_chased(heads_up)
    assert page(client, heads_up) == page(client, order) == order
    all_clear = confirm(felt, "all_clear", director, reason="Checked").release
    assert page(client, heads_up) == all_clear


def test_a_stand_by_from_a_joined_event_is_chased_until_the_next_decision(twilio, client, clock, officer):
    clock.move_to(REPORTED_LATE)
    felt, reported = start_without_bulletin("felt", by=officer), send(statement())
    stand_by = confirm(reported, "stand_by", officer).release
    regrouping.merge(reported, felt, by=officer)
    assert (is_chased(stand_by), page(client, stand_by)) == (True, stand_by)
    with pytest.raises(Refused, match="standing by"):
        events.close(felt, by=officer, reason="Nothing came")
    order = confirm(felt, "evacuate_all", officer).release
    assert (is_chased(stand_by), page(client, stand_by)) == (False, order)


def test_a_stand_by_on_a_cut_copy_follows_the_whole_one_to_its_event(client, officer):
    event, whole = send(statement()), threat()
    cut = send(whole[: whole.index("PRELIMINARY EARTHQUAKE")])
    stand_by = confirm(cut, "stand_by", officer).release
    assert send(whole) == event != cut
    order = confirm(event, "evacuate_all", officer).release
    assert page(client, stand_by) == order


@pytest.mark.parametrize("by_order", [False, True])
def test_authorities_who_were_told_to_wait_are_stood_down_before_the_event_closes(country, officer, by_order):
    Country.objects.update(standing_order="authorities")
    send(threat()) if by_order else confirm(send(statement()), "stand_by", officer)
    event = send(final())
    confirm(event, "report_final", officer)
    with pytest.raises(Refused, match="standing by"):
        events.close(event, by=officer, reason="It is over")
    assert recommend(event, country) == "no_threat"
    assert told(confirm(event, "no_threat", officer).release) == AUTHORITIES
    events.close(event, by=officer)


def test_the_closing_page_leads_to_the_decision_while_they_wait(signed_in, officer):
    event = send(statement())
    confirm(event, "stand_by", officer)
    assert f"/events/{event.pk}/decide/" in signed_in(officer).get(f"/events/{event.pk}/close/").text


def test_an_event_closes_when_nobody_is_left_to_stand_down(officer):
    event = send(statement())
    confirm(event, "stand_by", officer)
    Contact.objects.update(retired_at=at(0))
    events.close(event, by=officer, reason="Nothing came")
    assert not event.is_open


@pytest.mark.parametrize(
    ("in_force", "action", "guarded"),
    [
        ("evacuate_all", "stand_by", True),
        ("clear_beaches", "stand_by", True),
        ("evacuate_all", "clear_beaches", True),
        ("clear_beaches", "clear_beaches", False),
        ("stand_by", "stand_by", False),
        ("evacuate_all", "evacuate_all", False),
    ],
)
def test_a_lesser_order_says_that_another_events_alert_still_stands(officer, in_force, action, guarded):
    confirm(send(threat()), in_force, officer, reason="Judged so")
    release = confirm(send(threat(quake=AFTERSHOCK)), action, officer, reason="Judged so").release
    lead = "KEEP THE TSUNAMI ALERT IN FORCE" if action == "stand_by" else "STILL STANDS"
    assert {lead in row.short for row in release.notifications.all()} == {guarded}


@pytest.mark.parametrize("sample", ["no_threat", "test", "final"])
def test_the_duty_staff_too_are_told_that_another_threat_stands(signed_in, officer, sample):
    send(threat(quake=moved(origin=at(-30))))
    event = arrive(sample)
    assert "STILL STANDS" in duty_alarms(event)[0].notifications.get().short
    assert "Another real event is threatened" in signed_in(officer).get(event.get_absolute_url()).text


def test_an_all_clear_that_is_being_chased_says_so_once_a_new_threat_opens(twilio, clock, officer, director, partners):
    first = send(threat())
    confirm(first, "evacuate_all", officer)
    confirm(send(final()), "all_clear", director, reason="Checked")
    send_due()
    before = len(twilio.texts(partners["police"].mobile))
    send(threat(quake=AFTERSHOCK))
    send(threat(quake=moved(origin=at(-20))))
    for _minute in range(6):
        send_due()
        clock.shift(60)
        climb_due()
    since = [sms.body for sms in twilio.texts(partners["police"].mobile)[before:]]
    assert since
    assert all(body.startswith("Other tsunami threat STILL STANDS. M8.4 Leeward Islands (03:01)") for body in since)


def test_no_threat_still_in_the_queue_does_not_follow_an_evacuation(twilio, officer, partners):
    confirm(send(statement(Outlook.NO_THREAT, quake=AFTERSHOCK)), "no_threat", officer)
    confirm(send(threat()), "evacuate_all", officer)
    send_due()
    assert sorted(sms.body[:8] for sms in twilio.texts(partners["police"].mobile)) == ["EVACUATE"]


def test_the_link_to_an_all_clear_shows_the_alert_that_came_after_it(client, officer, director):
    confirm(send(threat()), "evacuate_all", officer)
    all_clear = confirm(send(final()), "all_clear", director, reason="Checked").release
    order = confirm(send(threat(quake=AFTERSHOCK)), "evacuate_all", officer).release
    assert page(client, all_clear) == order


@pytest.mark.parametrize("trusted", [True, False])
def test_an_all_clear_goes_no_further_once_its_own_threat_is_back(twilio, client, officer, director, trusted):
    confirm(send(threat()), "evacuate_all", officer)
    all_clear = confirm(send(safe(2)), "all_clear", director, reason="Checked").release
    Country.objects.update(standing_order="authorities")
    send(threat(3), trusted=trusted)
    assert is_chased(all_clear) is not trusted
    assert page(client, all_clear).purpose == ("heads_up" if trusted else "all_clear")
