"""The gauges of rehearsals and of the demo."""

# ruff: noqa: F811
from datetime import timedelta

import pytest

from drills import planning, running, timeline
from drills.models import OWN, Drill
from drills.scenarios import SCENARIOS
from hazard import arrivals
from hazard.gauges import made_up, updating, watch
from hazard.gauges.stations import Station
from hazard.models import Readings
from hazard.sea_level.model import minute_of
from tests.hazard.gauge_site import rough_times, shown, site, work  # noqa: F401
from tests.hazard.seas import sea
from tests.sop.helpers import NOW, arrive, clock, confirm  # noqa: F401
from tests.support.browser import DESK, PHONE
from tests.test_accessibility import faults

OURS = "Port St Charles"


def skip_to(drill, minutes):
    running.set_clock(drill, running=False, at_least=timedelta(minutes=minutes))
    updating.keep_current()


@pytest.mark.slow
def test_a_practice_unfolds_by_its_own_clock_and_by_our_estimates(clock, officer, signed_in):
    drill = running.start_practice("leeward", speed=0, by=officer)
    event, origin = drill.event, minute_of(drill.origin)
    arrivals.work_out(event)
    skip_to(drill, 25)
    assert (shown(event, OURS).state, shown(event, OURS).expected - origin) == ("quiet", 31)
    skip_to(drill, 120)
    assert shown(event, OURS).finding.amplitude == pytest.approx(2.88, abs=0.06)
    assert shown(event, "Bridgetown").finding.amplitude > 3
    traces = watch.event_traces(event)
    assert not all(trace.by_centre for trace in traces)
    for trace in traces:
        if trace.expected < origin + 110:
            assert (trace.state, trace.doubts) == ("wave", [])
            assert -1 <= trace.finding.onset - trace.expected <= 5
    page = signed_in(officer).get(event.get_absolute_url()).text
    assert page.count('class="made-up"') == page.count('class="level"') == len(traces)
    assert all(each.made_up and each.summary.startswith("Made up.") for each in watch.for_event(event))


@pytest.mark.parametrize("name", SCENARIOS)
def test_each_scenarios_traces_agree_with_its_gauge_table(clock, officer, rough_times, name):
    drill = running.start_practice(name, speed=0, by=officer)
    skip_to(drill, max(row[1] for row in SCENARIOS[name].gauges) + 30)
    compared = 0
    for trace in watch.event_traces(drill.event):
        for _place, minutes, metres, _period, *at in SCENARIOS[name].gauges:
            if trace.station.km_from(*at) < 8:
                crest = max(trace.finding.trace, key=lambda point: point[1])
                assert trace.finding.amplitude == pytest.approx(metres, rel=0.05, abs=0.03)
                assert crest[0] - minute_of(drill.origin) == pytest.approx(minutes, abs=2)
                compared += 1
    assert compared >= 2


def test_the_directors_own_figures_move_our_wave(clock, director, rough_times):
    drill = running.start_practice("leeward", speed=0, by=director)
    timeline.change_figures(drill, minutes=70, metres=0.9, by=director)
    running.release_next(drill, by=director)
    skip_to(drill, 120)
    for name in (OURS, "Bridgetown"):
        finding = shown(drill.event, name).finding
        assert finding.onset - minute_of(drill.origin) == pytest.approx(71, abs=2)
        assert finding.amplitude == pytest.approx(0.9, abs=0.05)


@pytest.mark.parametrize(("magnitude", "states"), [(6.5, {"quiet"}), (8.4, {"wave"})])
def test_an_exercise_from_the_map_has_waves_only_if_its_bulletins_do(clock, director, rough_times, magnitude, states):
    source = {"latitude": 15, "longitude": -60.5, "magnitude": magnitude}
    stored = source | {"arrivals": {"BB": [["BRIDGETOWN", 31]], "MQ": [["FORT DE FRANCE", 20]]}}
    drill = Drill(title="Own", mode="exercise", scenario=OWN, own_scenario=stored, trigger="hand", scheduled_at=NOW)
    running.start(planning.add(drill, by=director), by=director)
    running.release_next(drill, by=director)
    drill.refresh_from_db()
    skip_to(drill, 60)
    assert {
        trace.state for trace in watch.event_traces(drill.event) if trace.station.territory in ("BB", "MQ")
    } == states


def test_real_and_made_up_readings_never_cross(clock, officer, site, rough_times):
    site.switch_on("ioc", "dart")
    site.seas["ptsc"] = sea().wave(-8, 1)
    exercise = arrive("exercise")
    work()
    assert sorted(site.codes) == ["brid", "ptsc"]
    assert (shown(exercise, OURS).state, shown(exercise, OURS).made_up) == ("quiet", True)
    assert Readings.objects.count() == 2
    live = arrive("minor")
    work()
    assert shown(live, OURS).state == "wave"
    assert not any(each.made_up for each in watch.for_event(live) + watch.for_idle())


def test_the_demo_has_made_up_gauges_and_asks_no_service(clock, officer, site, rough_times, settings):
    settings.TWFP_DEMO = True
    site.switch_on("ioc")
    threat, harmless = arrive("threat"), arrive("no_threat")
    clock.shift(40 * 60)
    work()
    assert site.codes == []
    assert shown(threat, OURS).finding.amplitude == pytest.approx(3.41, abs=0.08)
    assert {(each.state, each.made_up) for each in watch.for_event(harmless) + watch.for_idle()} == {("quiet", True)}


@pytest.mark.parametrize("viewport", [DESK, PHONE], ids=["desk", "phone"])
def test_the_traces_appear_by_themselves_and_a_sighting_joins_them(page_for, director, partners, rough_times, viewport):
    drill = running.start_practice("leeward", speed=0, by=director)
    confirm(drill.event, "evacuate_all", director, reason="Practice")
    page = page_for(director, viewport=viewport)
    page.goto(drill.event.get_absolute_url())
    skip_to(drill, 50)
    page.locator("#trace-iocptsc[data-state=wave] svg").wait_for()
    page.get_by_role("link", name="Enter a sighting from the shore").click()
    page.get_by_label("Where").fill("Oistins")
    page.get_by_label("The sea drew back").check()
    page.get_by_role("button", name="Save").click()
    page.get_by_role("button", name="Withdraw the sighting").click()
    page.locator(".sightings s").wait_for()
    assert faults(page) == []
    page.goto(f"/events/{drill.event.pk}/all-clear/")
    assert faults(page) == []


def test_a_made_up_sea_keeps_its_past_when_our_estimate_comes(clock, officer, settings):
    settings.TWFP_DEMO = True
    event = arrive("threat")
    updating.update(event)
    before = shown(event, "Le Prêcheur")
    assert before.expected is None and before.finding.amplitude > 2
    arrivals.work_out(event)
    clock.shift(120)
    updating.update(event)
    after = shown(event, "Le Prêcheur")
    assert after.expected > after.now and after.made_up_wave == before.made_up_wave
    assert after.finding.wave and after.finding.amplitude >= before.finding.amplitude - 0.05


def test_a_made_up_wave_never_begins_among_readings_already_shown():
    station, planned = Station("ioc:x", "X", "BB", 13, -59), made_up.Wave(1010, 1016, 2, 20)
    wave = made_up.carried_on(None, 1030, planned)
    assert made_up.record(station, 1000, 1030, wave) == made_up.record(station, 1000, 1030)
    assert max(made_up.record(station, 1000, 1040, wave).sensors["made up"].values()) > 1.5
    assert made_up.carried_on(made_up.Wave(1008, 1012, 1, 20), 1005, planned) == planned
