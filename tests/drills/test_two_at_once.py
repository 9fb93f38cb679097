"""Two drills at one time, a drill that started by mistake, and the Back button."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from drills import health, planning, running
from drills.models import Drill
from reports import deadlines, subjects
from sop.locking import Refused
from tests.drills.helpers import begin, fresh, logged, plan, wait
from tests.sop.helpers import confirm
from tests.sop.pressing import shown
from tests.support.forms import OpenForm


def test_of_two_due_together_one_starts_and_the_other_says_why_not(director, clock):
    first, second = plan(director, minutes=1, title="First"), plan(director, minutes=1)
    later = plan(director, minutes=15)
    wait(clock, 15)
    assert [fresh(drill).state for drill in (first, second, later)] == ["running", "cancelled", "running"]
    assert (fresh(second).event, fresh(second).note) == (None, "“First” had just started.")


def test_the_form_refuses_a_second_at_that_time_but_lets_the_first_move_a_little(director, country, clock, signed_in):
    first = plan(director, title="First")
    near = f"{(first.scheduled_at + timedelta(minutes=5)).astimezone(country.zone):%Y-%m-%dT%H:%M}"
    refused = OpenForm(signed_in(director), reverse("drills:add")).refused(scheduled_at=near)
    assert "“First” starts within ten minutes" in refused.errors["scheduled_at"][0]
    OpenForm(signed_in(director), reverse("drills:change", args=[first.uid])).save(scheduled_at=near)
    assert Drill.objects.count() == 1


@pytest.mark.parametrize("has_ended", [True, False])
def test_an_empty_drill_is_discarded_from_every_result(director, partners, clock, signed_in, has_ended):
    client, held = signed_in(director), begin(director, title="The real drill")
    clock.shift(20)
    empty = begin(director, title="Its twin")
    confirm(held.event, "drill", director)
    running.end(held, by=director)
    address = reverse("drills:discard", args=[empty.uid])
    if has_ended:
        running.end(empty, by=director)
        deadlines.set_deadlines()
        assert address in client.get("/drills/").text
    assert address in client.get(empty.get_absolute_url()).text

    OpenForm(client, address).save(reason="Scheduled twice")
    assert "Its twin" not in client.get("/drills/").text and "The last drill The real drill" in shown(
        client.get("/drills/")
    )
    assert list(subjects.owed()) == [held.event] and health.last_drill() == held and not fresh(empty).event.is_open
    assert logged("drill.discarded")[0].summary == "Discarded “Its twin”: Scheduled twice"
    assert "The Director discarded this drill" in client.get(f"/reports/{empty.event_id}/").text
    deadlines.set_deadlines()
    clock.shift(timedelta(days=30))
    deadlines.remind()
    assert [entry.topic for entry in logged("release.made") if "report" in entry.topic] == [f"report:{held.event_id}"]


def test_a_drill_that_reached_partners_cannot_be_discarded(director, officer, partners, signed_in):
    drill = begin(director)
    assert signed_in(officer).get(reverse("drills:discard", args=[drill.uid])).status_code == 403
    confirm(drill.event, "drill", officer)
    assert "/discard/" not in signed_in(director).get(drill.get_absolute_url()).text
    with pytest.raises(Refused, match="sent partners nothing"):
        running.discard(drill, by=director, reason="It went badly")


def test_back_after_moving_a_proposal_leads_to_the_drill(director, country, clock, signed_in):
    proposal = planning.proposals(timezone.now().year, country)[0]
    form = OpenForm(signed_in(director), f"/drills/add/?rotation={proposal.date()}")
    form.save(scheduled_at=f"{proposal + timedelta(days=1):%Y-%m-%dT%H:%M}")
    assert form.client.get(form.address).url == Drill.objects.get().get_absolute_url()
    again = form.refused(scheduled_at=f"{proposal + timedelta(days=2):%Y-%m-%dT%H:%M}")
    assert "already in the calendar" in again.errors["__all__"][0] and Drill.objects.count() == 1
