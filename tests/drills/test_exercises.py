from datetime import timedelta

import pytest
from django.utils import timezone

from dispatch.models import Notification
from drills import running, suspension, timeline
from drills.models import OUTSIDE, STEPPED, Drill, Trigger
from drills.scenarios import SCENARIOS
from drills.sweep import sweep
from sop.models import Event
from sop.tracking import events
from tests.drills.helpers import begin, fresh, logged, numbers, plan, wait
from tests.sop.helpers import arrive, confirm, post, text

pytestmark = pytest.mark.usefixtures("clock")
MINUTE = timedelta(minutes=1)


def test_in_real_time_each_message_comes_at_its_dateline(director, clock):
    drill = begin(director, scenario="leeward")
    assert (drill.origin, drill.event.mode, drill.event.sop) == (timezone.now() - 5 * MINUTE, "exercise", "A")
    wait(clock, 6)
    assert numbers(drill) == [1]
    wait(clock, 1)
    event = fresh(drill).event
    assert (numbers(drill), event.level, event.first_arrival) == ([1, 2], ">3m", drill.origin + 31 * MINUTE)
    assert all(bulletin.issued == bulletin.received_at for bulletin in event.bulletins.all())


@pytest.mark.parametrize("key", SCENARIOS)
def test_each_scenario_runs_fast_to_its_final_message_as_one_event(director, clock, key):
    drill = begin(director, scenario=key, speed=60)
    wait(clock, 12)
    assert numbers(drill) == list(range(1, len(SCENARIOS[key].timeline) + 1))
    assert (Event.objects.get().threat, drill.cues.filter(released_at=None).count()) == ("passed", 0)


def test_an_evacuation_in_an_exercise_sends_only_marked_drill_scripts(director, officer, partners):
    confirm(begin(director, scenario="leeward").event, "evacuate_all", officer)
    rows = Notification.objects.exclude(contact=None)
    assert len(rows) == len(partners)
    assert all(row.short.startswith("EXERCISE") and "There is no tsunami" in row.full for row in rows)


def test_the_controller_steps_through_and_a_double_click_releases_one(director, clock, signed_in):
    drill, client = begin(director, scenario="leeward", speed=STEPPED), signed_in(director)
    wait(clock, 20)
    assert numbers(drill) == [1]
    seen = drill.cues.exclude(released_at=None).count()
    for _double_click in range(2):
        client.post(f"{drill.get_absolute_url()}next/{seen}/")
    assert (drill.cues.exclude(released_at=None).count(), numbers(drill)) == (seen + 1, [1, 2])
    assert "the first wave is 19 min away" in client.get(drill.event.get_absolute_url()).text


def test_a_pause_stops_the_clock_and_a_change_of_pace_keeps_its_place(director, clock):
    drill = begin(director, scenario="leeward")
    wait(clock, 3)
    running.pause(drill, by=director)
    running.set_pace(drill, 2, by=director)
    wait(clock, 30)
    assert (fresh(drill).elapsed(), numbers(drill)) == (8 * MINUTE, [1])
    suspension.resume(drill, by=director)
    wait(clock, 2)
    assert (fresh(drill).elapsed(), numbers(drill)) == (12 * MINUTE, [1, 2])


def test_after_an_outage_it_is_paused_where_it_was(director, clock):
    drill = begin(director, scenario="leeward")
    clock.shift(timedelta(hours=4))
    sweep()
    assert (fresh(drill).is_paused, numbers(drill)) == (True, [1])
    suspension.resume(drill, by=director)
    sweep()
    assert numbers(drill) == [1, 2]


def test_a_real_threat_stops_the_clock_and_stays_its_own_event(director, officer, clock):
    drill = begin(director, scenario="leeward")
    real = arrive("threat", origin=drill.origin)
    wait(clock, 20)
    assert (real.mode, real.bulletins.count(), numbers(drill), fresh(drill).elapsed()) == ("live", 1, [1], 5 * MINUTE)


def test_the_players_see_an_inject_only_once_it_is_released(director, officer, clock, signed_in):
    drill, player = begin(director, scenario="leeward"), signed_in(officer)
    signed_in(director).post(f"{drill.get_absolute_url()}inject/", {"text": "The <bridge> is down", "minutes": 7})
    pages = (drill.get_absolute_url(), drill.event.get_absolute_url(), "/log/")
    assert not any("bridge" in player.get(page).text or "Final message" in player.get(page).text for page in pages)
    wait(clock, 2)
    assert all("The &lt;bridge&gt; is down" in player.get(page).text for page in pages)


def test_an_inject_with_no_time_is_released_even_in_a_pause(director, signed_in):
    drill = begin(director, scenario="gibraltar")
    running.pause(drill, by=director)
    signed_in(director).post(f"{drill.get_absolute_url()}inject/", {"text": "The power is out"})
    assert logged("drill.inject")[-1].summary == "Inject: The power is out"


def test_an_officer_does_not_control_an_exercise(director, officer, signed_in):
    drill = begin(director, scenario="leeward")
    cue = running.next_cue(drill).pk
    for action in ("pause", "resume", "next/2", "pace", "inject", "end", f"cues/{cue}", f"cues/{cue}/remove"):
        assert signed_in(officer).post(f"{drill.get_absolute_url()}{action}/").status_code == 403


def test_the_director_changes_our_figures_and_keeps_their_own_injects(director, clock, signed_in):
    drill = plan(director, minutes=1, scenario="panama")
    running.inject(drill, "Our own", minutes=50, by=director)
    signed_in(director).post(f"{drill.get_absolute_url()}figures/", {"minutes": 45, "metres": 5})
    wait(clock, 20)
    drill = fresh(drill)
    assert (drill.event.level, drill.event.first_arrival) == (">3m", drill.origin + 45 * MINUTE)
    assert drill.cues.get(text__contains="drawing back").minutes == 45
    assert drill.cues.filter(text="Our own").exists()


def test_figures_changed_in_play_reach_the_next_message(director, clock):
    drill = begin(director, scenario="leeward")
    timeline.change_figures(drill, minutes=None, metres=0.5, by=director)
    wait(clock, 7)
    assert (numbers(drill), fresh(drill).event.level) == ([1, 2], "0.3-1m")


@pytest.mark.parametrize("figures", [{"minutes": 0}, {"metres": "nan"}, {"metres": -1}, {"minutes": 30}])
def test_bad_figures_change_nothing(director, country, signed_in, figures):
    country.code = "BZ"  # which the Leeward forecast leaves out
    country.save()
    drill = plan(director, scenario="leeward")
    assert "There is a problem" in signed_in(director).post(f"{drill.get_absolute_url()}figures/", figures).text
    assert (fresh(drill).our_minutes, fresh(drill).our_height_m) == (None, None)


def test_an_event_closed_as_no_threat_opens_again_when_the_threat_comes(director, officer, country, clock):
    country.code = "PR"
    country.save()
    drill = begin(director, scenario="kick_em_jenny", speed=5)
    confirm(drill.event, "no_threat", officer)
    events.close(drill.event, by=officer)
    wait(clock, 5)
    event = fresh(drill).event
    assert (event.is_open, event.sop, event.threat, event.alarm_cause) == (True, "A", "threatened", "rise")


def test_closing_a_threatened_event_ends_the_exercise(director, officer, clock):
    drill = begin(director, scenario="leeward", speed=60)
    events.close(drill.event, by=officer)
    wait(clock, 3)
    assert (fresh(drill).state, numbers(drill)) == ("ended", [1])


def test_the_press_release_follows_the_plan_until_it_is_edited(director, signed_in):
    drill, client = plan(director, scenario="panama", sounds_devices=True), signed_in(director)
    page = f"{drill.get_absolute_url()}press-release"
    draft = client.get(f"{page}.txt").text
    assert all(words in draft for words in ("Thursday 4 March 2027 at 04:04", "Panama", "will sound", "word EXERCISE"))
    client.post(f"{page}/", {"text": draft.replace("\n", "\r\n")})
    assert fresh(drill).press_release == ""
    client.post(f"{page}/", {"text": "Our own words"})
    assert client.get(f"{page}.txt").text == "Our own words\n"


def waiting(director, scenario=OUTSIDE, **fields):
    return plan(director, scenario=scenario, trigger=Trigger.DUMMY, **fields)


def ptwc(number, origin, **options):
    return post(SCENARIOS["panama"].text(number, origin), route="mailbox", **options).bulletin.event


def test_the_dummy_starts_one_waiting_exercise_and_marks_its_origin(director, clock):
    drill, other = waiting(director, "leeward", minutes=1), waiting(director, minutes=300)
    post(text("dummy"), route="folder"), post(text("dummy"), route="mailbox")
    assert (fresh(drill).origin, fresh(drill).event, fresh(other).state) == (timezone.now(), None, "scheduled")
    wait(clock, 5)
    assert numbers(drill) == [1]


def test_only_a_fresh_trusted_dummy_on_the_day_starts_it(director):
    drill, next_week = waiting(director), waiting(director, minutes=7 * 24 * 60)
    arrive("test"), arrive("dummy", trusted=False), arrive("dummy", now=timezone.now() - timedelta(hours=7))
    assert fresh(drill).state == "scheduled"
    arrive("dummy")
    running.end(drill, by=director)
    arrive("dummy", now=timezone.now() + MINUTE)
    assert fresh(next_week).state == "scheduled"


def test_a_real_threat_keeps_the_dummy_from_starting_it(director):
    drill = waiting(director)
    arrive("threat"), arrive("dummy")
    assert fresh(drill).state == "prevented"


@pytest.mark.parametrize("dummy_came", [True, False])
def test_ptwcs_messages_become_the_exercise(director, clock, dummy_came):
    drill, origin = waiting(director, sounds_devices=True), timezone.now()
    dummy_came and arrive("dummy")
    wait(clock, 6)
    first = ptwc(1, origin)
    wait(clock, 19)
    assert ptwc(2, origin) == first == fresh(drill).event
    drill = fresh(drill)
    assert (drill.event.sounds_devices, drill.event.level, drill.origin) == (True, "0.3-1m", origin)


def test_ptwcs_messages_join_the_event_that_our_own_opened(director, officer, clock):
    drill = waiting(director, "panama")
    arrive("dummy")
    wait(clock, 7)
    drill = fresh(drill)
    assert ptwc(1, drill.origin + MINUTE) == ptwc(2, drill.origin + MINUTE) == drill.event
    assert list(Event.objects.open().filter(mode="exercise")) == [drill.event]
    assert fresh(drill).state == "running"
    assert not Notification.objects.filter(withdrawn_at=None, release__mode="exercise").exclude(
        release__topic=drill.event.topic
    )


def test_a_real_bulletin_never_joins_a_waiting_exercise(director):
    drill = waiting(director)
    arrive("dummy")
    arrive("no_threat"), arrive("threat")
    assert (fresh(drill).event, Drill.objects.get().state) == (None, "suspended")


def test_an_exercise_whose_dummy_never_came_is_missed(director, clock):
    drill = waiting(director)
    clock.shift(timedelta(hours=14))
    sweep()
    assert (fresh(drill).state, fresh(drill).note) == ("missed", "PTWC's dummy message did not come.")


def test_an_exercise_goes_on_after_the_clock_is_set_back(director, clock):
    drill = begin(director, scenario="panama")
    clock.shift(timedelta(hours=-1))
    wait(clock, 30)
    assert numbers(drill)[:2] == [1, 2]
