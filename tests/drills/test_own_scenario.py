"""Exercises from a point on the map."""

from datetime import timedelta

import pytest
from django.utils import timezone

from bulletins.assessment import assess
from bulletins.model import Kind, Mode
from bulletins.reader import read
from bulletins.territories import TERRITORIES
from contacts.models import Country
from drills import own_scenario, planning, running, timeline
from drills.models import OWN, Drill
from sop.deciding.all_clear import grounds
from tests.drills.helpers import begin, fresh, plan, wait
from tests.sop.helpers import NOW
from tests.support.forms import OpenForm

pytestmark = pytest.mark.usefixtures("clock")
ADDRESS = "/drills/from-the-map/"


@pytest.fixture(scope="module")
def stored():
    return own_scenario.work_out(15.0, -60.5, 8.4)


def add(client, **changes):
    when = f"{timezone.localtime() + timedelta(days=1):%Y-%m-%dT%H:%M}"
    fields = {"latitude": "15.04", "longitude": "-60.5", "magnitude": "8.4", "scheduled_at": when, "trigger": "hand"}
    return OpenForm(client, ADDRESS), fields | changes


@pytest.mark.parametrize("magnitude", [5, 7.0, 7.2, 7.7, 8.4, 9.5])
def test_every_message_reads_cleanly_as_an_exercise(stored, magnitude):
    scenario = own_scenario.build(stored | {"magnitude": magnitude}, "BB")
    bulletins = [read(scenario.text(n + 1, NOW).encode())[0] for n in range(len(scenario.timeline))]
    assert {bulletin.mode for bulletin in bulletins} == {Mode.EXERCISE}
    assert [warning for bulletin in bulletins for warning in bulletin.warnings] == []
    assert bulletins[-1].kind == (Kind.INFORMATION if magnitude <= 7 else Kind.FINAL)
    assert (assess(bulletins[0], TERRITORIES["BB"]).threat == "threatened") == (magnitude > 7)
    assert (assess(bulletins[0], TERRITORIES["JM"]).threat == "threatened") == (magnitude > 7.8)


def test_the_table_is_worked_out_for_the_point_and_waves_fall_off_with_distance(stored):
    scenario = own_scenario.build(stored, "BB")
    assert scenario.first_wave("BB") == pytest.approx(31, abs=2)  # the centre's figure for this source
    assert [scenario.heights[code] for code in ("BB", "PR", "MX")] == [">3m", "1-3m", "0.3-1m"]


def test_a_great_earthquake_across_the_ocean_threatens_us(stored):
    assert own_scenario.build(stored | {"latitude": 36, "longitude": -11, "magnitude": 8.7}, "BB").threatens("BB")


def test_stepping_through_every_line_leads_to_an_all_clear_that_is_not_early(director, stored):
    drill = begin(director, scenario=OWN, own_scenario=stored, speed=0)
    while drill.cues.filter(released_at=None).exists():
        running.release_next(fresh(drill), by=director)
    assert not grounds(fresh(drill).event, Country.current()).is_early


def test_the_director_makes_one_moves_it_and_runs_it(director, signed_in, stored, monkeypatch, clock):
    asked = []
    monkeypatch.setattr(own_scenario, "work_out", lambda **source: asked.append(source) or stored | source)
    client = signed_in(director)
    form, fields = add(client)
    form.save(**fields)
    drill = Drill.objects.get()
    assert "Magnitude 8.4 at latitude 15.0, longitude -60.5" in client.get(drill.get_absolute_url()).text
    OpenForm(client, f"{drill.get_absolute_url()}change/").save(title="The big one")
    assert asked == [{"latitude": 15.0, "longitude": -60.5, "magnitude": 8.4}]
    OpenForm(client, f"{drill.get_absolute_url()}change/").save(magnitude="6")
    assert drill.cues.filter(kind="scenario").count() == 1
    OpenForm(client, f"{drill.get_absolute_url()}change/").save(magnitude="8.2")
    running.start(drill, by=director)
    wait(clock, 20)
    event = fresh(drill).event
    assert (event.mode, event.magnitude, event.level, event.bulletins.count()) == ("exercise", 8.2, "1-3m", 2)
    assert planning.plan_again(fresh(drill), by=director).own_scenario["magnitude"] == 8.2


def test_a_harmless_one_can_be_given_a_wave_of_ours(director, stored, clock):
    drill = begin(director, scenario=OWN, own_scenario=stored | {"magnitude": 6.5})
    assert drill.event.threat == "not_threatened"
    timeline.change_figures(drill, minutes=None, metres=None, by=director)
    timeline.change_figures(drill, minutes=50, metres=2, by=director)
    wait(clock, 20)
    assert fresh(drill).event.level == "1-3m"


def test_the_director_is_told_that_another_magnitude_drops_their_figures(director, signed_in, stored):
    drill = plan(director, scenario=OWN, own_scenario=stored)
    address = f"{drill.get_absolute_url()}change/"
    assert "drops the arrival time" not in signed_in(director).get(address).text
    timeline.change_figures(drill, minutes=50, metres=2, by=director)
    assert "drops the arrival time" in signed_in(director).get(address).text


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"latitude": "-3", "longitude": "-62"}, "No wave from there reaches the Caribbean"),
        ({"longitude": "60.5"}, "with a minus sign"),
        ({"magnitude": "nan"}, "Enter a number"),
    ],
)
def test_a_point_that_cannot_be_used_is_refused_and_the_form_is_kept(director, signed_in, changes, cause):
    form, fields = add(signed_in(director), title="Ours", **changes)
    again = form.refused(**fields)
    assert cause in str(again.errors) and again["title"] == "Ours" and not Drill.objects.exists()


def test_an_officer_may_not(officer, signed_in):
    assert signed_in(officer).get(ADDRESS).status_code == 403
