"""A threat that was put aside, filed apart or thought distant still reaches the officer in time."""

from datetime import timedelta

import pytest

from bulletins.writer import Outlook
from contacts.models import Country
from sop.deciding.decisions import Overtaken, decide
from sop.deciding.recommendation import recommend
from sop.models import Event
from sop.tracking import events, regrouping
from sop.tracking.first_signs import start_without_bulletin
from tests.sop.helpers import NOW, confirm, post, releases, wait
from tests.sop.messages import GIBRALTAR, at, bare_cancellation, final, moved, send, statement, threat

pytestmark = pytest.mark.usefixtures("desk")


def pacific(message):
    message = message.replace("WECA41", "WEPA40").replace("TSUCAX", "TSUPAC")
    return message.replace("THE CARIBBEAN AND ADJACENT REGIONS", "THE PACIFIC")


def recommended(event):
    event.refresh_from_db()
    return recommend(event, Country.current())


@pytest.mark.parametrize("answer", ["close", "no_threat", "stand_by", "retraction"])
@pytest.mark.parametrize("trusted", [threat, lambda: threat(2, "1-3m")], ids=["the same text", "a lower level"])
def test_the_centres_own_word_alarms_after_an_unverified_threat_was_put_aside(officer, answer, trusted):
    Country.objects.update(standing_order="authorities")
    event = send(threat(), trusted=False)
    if answer == "retraction":
        confirm(event, "evacuate_all", officer)
    if answer == "close":
        events.close(event, by=officer, reason="A hoax")
    else:
        confirm(event, answer, officer, reason="It may be a hoax")
    event = send(trusted())
    assert (event.alarm_cause, event.alarm_at, event.alarm_urgent) == ("confirmed", NOW, True)
    assert (recommended(event), releases(event)[-1].purpose) == ("evacuate_all", "heads_up")


def test_a_threat_is_not_dismissed_from_a_page_that_still_calls_it_unverified(officer):
    seen = send(threat(), trusted=False)
    send(threat())
    with pytest.raises(Overtaken):
        decide(seen, "no_threat", by=officer, revision=seen.revision, reason="A hoax")


def test_an_arrival_time_from_an_unverified_message_is_marked_so(signed_in, officer):
    send(threat())
    page = signed_in(officer).get(send(threat(2, arrival=20), trusted=False).get_absolute_url()).text
    assert "Unverified" in page.partition('id="changes"')[2].partition("</p>")[0]


def test_a_trusted_copy_does_not_alarm_those_who_have_acted_on_it(officer):
    confirm(send(threat(), trusted=False), "evacuate_all", officer)
    assert send(threat()).alarm_at is None


@pytest.mark.parametrize("closed", [False, True])
def test_the_first_current_bulletin_after_old_ones_alarms_though_it_repeats_them(clock, officer, closed):
    first = threat(quake=GIBRALTAR, arrival=500)
    clock.shift(timedelta(hours=7))
    event = send(first)
    assert event.alarm_at is None
    if closed:
        events.close(event, by=officer)
    event = send(threat(8, quake=GIBRALTAR, arrival=500))
    assert (event.is_open, event.old, event.alarm_urgent, bool(event.chase_at)) == (True, False, True, True)
    confirm(event, "evacuate_all", officer, reason="No time for the call")
    assert send(threat(9, quake=GIBRALTAR, arrival=500)).alarm_at is None


def test_an_earlier_arrival_opens_a_closed_event_again(officer):
    events.close(send(threat()), by=officer, reason="A slip")
    event = send(threat(2, arrival=20))
    assert (event.state, event.alarm_cause, recommended(event)) == ("assessing", "earlier", "evacuate_all")


def test_an_earlier_arrival_that_makes_the_source_near_opens_sop_a_and_its_countdown(clock):
    Country.objects.update(standing_order="all", hold_off=30)
    assert send(threat(quake=GIBRALTAR, arrival=200)).sop == "B"
    event = send(threat(2, quake=GIBRALTAR, arrival=150))
    assert (event.sop, recommended(event)) == ("A", "evacuate_all")
    wait(clock, 30)
    assert releases(event)[-1].purpose == "evacuate_all"


@pytest.mark.parametrize(("arrival", "minutes"), [(440, 20), (260, 8)])
def test_sop_b_stands_by_for_20_minutes_and_never_into_the_last_hour(at_once, clock, officer, arrival, minutes):
    clock.move_to(at(192))
    event = send(threat(quake=GIBRALTAR, arrival=arrival))
    confirm(event, "stand_by", officer)
    clock.shift(minutes * 60 - 1)
    assert recommended(event) == "no_change"
    wait(clock, 1)
    assert (recommended(event), event.alarm_cause) == ("evacuate_all", "reminder")


def test_sop_b_evacuates_at_once_when_the_wave_is_within_the_hour(clock):
    clock.move_to(at(200))
    event = send(threat(quake=GIBRALTAR, arrival=240))
    assert (event.sop, recommended(event)) == ("B", "evacuate_all")


def test_the_time_for_the_call_runs_from_the_threat_and_not_from_the_doubt_before_it(at_once, clock, officer):
    confirm(send(statement(quake=GIBRALTAR)), "stand_by", officer)
    clock.shift(3600)
    event = send(threat(quake=GIBRALTAR, arrival=440))
    confirm(event, recommended(event), officer)
    assert (event.state, event.remind_at) == ("standing_by", NOW + timedelta(minutes=80))


def test_a_cancellation_from_before_the_earthquake_does_not_end_it(clock):
    clock.move_to(at(-90))
    stale = bare_cancellation()
    clock.move_to(NOW)
    event = send(threat())
    assert send(stale) != event
    event.refresh_from_db()
    assert event.threat == "threatened"


def test_puerto_ricos_products_change_nothing_for_another_country(officer):
    event = send(statement())
    confirm(event, "stand_by", officer)
    assert post(final().replace("WECA41", "WECA40")).bulletin.event is None
    assert Event.objects.get().alarm_at is None


def test_no_threat_is_not_recommended_once_the_pacific_coast_is_threatened():
    Country.objects.update(code="CR")
    assert send(statement(Outlook.NO_THREAT)).sop == "C"
    event = send(pacific(threat(to="CR")))
    assert (event.bulletins.count(), event.threat, event.sop, recommended(event)) == (2, "undetermined", "", None)


def test_a_pacific_final_message_counts_though_it_overtook_the_threat():
    Country.objects.update(code="CR")
    assert post(pacific(final())).bulletin.event is None
    assert send(pacific(threat(to="CR"))).threat == "passed"


@pytest.mark.parametrize(("number", "hours", "same"), [(4, 1, True), (1, 1, False), (2, 1, False), (4, 4, False)])
def test_a_follow_up_cut_before_its_earthquake_opens_no_second_event(clock, number, hours, same):
    event = send(threat(3))
    clock.shift(timedelta(hours=hours))
    whole = threat(number, "0.3-1m")
    assert (send(whole[: whole.index("PRELIMINARY EARTHQUAKE")]) == event) is same
    event.refresh_from_db()
    assert event.level == ">3m"


def test_a_felt_earthquake_is_still_a_threat_when_joined_to_a_volcano_notice(officer):
    volcano, felt = (start_without_bulletin(source, by=officer) for source in ("volcano", "felt"))
    event = regrouping.merge(volcano, felt, by=officer)
    assert (event.sop, event.threat) == ("A", "threatened")


def test_a_new_felt_earthquake_is_not_filed_under_one_whose_threat_has_passed(officer):
    first = regrouping.merge(start_without_bulletin("felt", by=officer), send(final()), by=officer)
    assert start_without_bulletin("felt", by=officer) != first


def test_an_undecided_threat_is_not_lost_by_joining_it_to_a_retracted_alert(officer):
    felt = start_without_bulletin("felt", by=officer)
    confirm(felt, "evacuate_all", officer)
    confirm(felt, "retraction", officer)
    assert recommended(regrouping.merge(felt, send(threat(1, "possible")), by=officer)) == "evacuate_all"


def test_joining_a_lesser_alert_does_not_stop_the_countdown(clock, officer):
    confirm(send(threat(1, "0.3-1m")), "clear_beaches", officer)
    Country.objects.update(standing_order="all", hold_off=30)
    send(threat(quake=moved(origin=at(5))))
    event = regrouping.merge(*Event.objects.all(), by=officer)
    wait(clock, 30)
    assert releases(event)[-1].purpose == "evacuate_all"


def test_the_countdown_follows_a_threat_that_is_split_off(clock, officer):
    Country.objects.update(standing_order="all", hold_off=30)
    old = send(statement(Outlook.NO_THREAT))
    new = regrouping.split(old, [post(threat()).bulletin.pk], by=officer)
    wait(clock, 30)
    assert [len(releases(event, "evacuate_all")) for event in (old, new)] == [0, 1]
