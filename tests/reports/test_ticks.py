"""The evacuation tasks, ticked on the console."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from logbook.models import Entry
from reports import ticks
from sop.tracking import events, regrouping
from tests.reports.conftest import START, words
from tests.sop.helpers import arrive, confirm
from tests.support.forms import OpenForm

ROADS = "evacuation routes Police Force – "  # in the report, before the actual time


@pytest.fixture
def warned(clock, partners, officer):
    """Its earthquake was 12 minutes before the start."""
    event = arrive("threat")
    confirm(event, "evacuate_all", officer)
    return event


def press(client, event, verb, key="roads"):
    return client.post(f"/reports/{event.pk}/tasks/{key}/{verb}/", follow=True)


def form_of(client, event):
    return OpenForm(client, f"/reports/{event.pk}/responsibilities/")


def test_the_tasks_are_open_from_the_alert_until_the_event_is_closed(clock, partners, officer, director, signed_in):
    event, client = arrive("threat"), signed_in(officer)
    early = press(client, event, "tick").text
    assert "once an alert has gone out" in early and "Evacuation tasks" not in early
    confirm(event, "evacuate_all", officer)
    assert "Evacuation tasks 0 of 15" in words(client.get("/").text)
    assert "no such task" in press(client, event, "tick", "all_clear").text
    confirm(event, "all_clear", director, reason="Calm")
    assert "Evacuation tasks 1 of 15" in words(press(client, event, "tick", "roll_call").text)
    events.close(event, by=officer)
    late = press(client, event, "tick").text
    assert "time in its report" in late and "Evacuation tasks" not in late
    assert list(ticks.of(event)) == ["roll_call"]


def test_the_first_tick_stands_until_it_is_undone(warned, clock, officer, director, signed_in, read):
    clock(180)
    press(signed_in(officer), warned, "tick")
    clock(300)
    press(signed_in(director), warned, "tick")
    assert f"{ROADS}15.0 " in read(warned)
    press(signed_in(director), warned, "untick")
    press(signed_in(officer), warned, "untick")
    assert f"{ROADS}– " in read(warned)
    press(signed_in(director), warned, "tick")
    assert f"{ROADS}17.0 " in read(warned)
    logged = Entry.objects.filter(topic=warned.topic, action__startswith="task.").values_list("action", "actor")
    assert list(logged) == [
        ("task.ticked", str(officer)),
        ("task.unticked", str(director)),
        ("task.ticked", str(director)),
    ]


def test_a_poll_shows_a_tick_and_its_undoing_at_once(warned, clock, officer, signed_in):
    def polled(second):
        clock(second)
        return words(signed_in(officer).get("/live/?showing=top").text)

    assert "Evacuation tasks 0 of 15" in polled(0)
    ticks.tick(warned, "roads", by=officer)
    assert "Evacuation tasks 1 of 15" in polled(0.5)
    ticks.untick(warned, "roads", by=officer)
    assert "Evacuation tasks 0 of 15" in polled(1)


def test_an_observer_sees_the_ticks_and_has_no_buttons(warned, officer, observer, signed_in):
    ticks.tick(warned, "roads", by=officer)
    page = signed_in(observer).get("/").text
    assert f"Done 05:00:00 · {officer}" in words(page) and "/tasks/" not in page


def test_a_form_that_was_open_keeps_a_tick_and_a_saved_one_lets_it_be_undone(warned, officer, signed_in, read):
    client = signed_in(officer)
    form = form_of(client, warned)
    ticks.tick(warned, "roads", by=officer)
    form.save(shelters_actual="40")
    assert f"{ROADS}12.0 " in read(warned) and "– 40.0 Make the generators" in read(warned)

    form = form_of(client, warned)
    assert form.fields["roads_actual"] == ["12.0"]
    form.save()
    form = form_of(client, warned)
    ticks.untick(warned, "roads", by=officer)
    assert f"{ROADS}– " in read(warned)
    form.save()
    assert f"{ROADS}– " in read(warned)


def test_a_typed_time_outranks_a_tick_and_neither_is_lost(warned, officer, signed_in, read):
    client = signed_in(officer)
    form_of(client, warned).save(roads_actual="9")
    ticks.tick(warned, "roads", by=officer)
    assert f"{ROADS}9.0 " in read(warned)
    assert f"12.0 ticked by {officer}" in words(client.get(f"/reports/{warned.pk}/responsibilities/").text)
    form_of(client, warned).save(roads_actual="")
    assert f"{ROADS}12.0 " in read(warned)


def test_joined_events_keep_their_ticks(warned, clock, officer, signed_in):
    other = arrive("minor")
    confirm(other, "clear_beaches", officer)
    ticks.tick(other, "boats", by=officer)
    ticks.tick(warned, "roads", by=officer)
    clock(60)
    for key in ("roads", "media"):
        ticks.tick(other, key, by=officer)
    ticks.untick(other, "roads", by=officer)
    ticks.tick(warned, "boats", by=officer)

    assert regrouping.merge(warned, other, by=officer) == warned
    times = {key: entry.at for key, entry in ticks.of(warned).items()}
    assert times == {"boats": START, "roads": START, "media": START + timedelta(minutes=1)}
    press(signed_in(officer), other, "untick", "boats")  # from a page drawn before the join
    assert set(ticks.of(warned)) == {"roads", "media"}


def test_a_drills_tasks_are_marked_and_count_from_its_start(hold, clock, officer, signed_in, read):
    event = hold(close=False)
    clock(600)
    assert "Evacuation tasks Drill 1 of 15" in words(press(signed_in(officer), event, "tick").text)
    assert f"{ROADS}10.0 " in read(event)


def test_ticking_in_a_browser_keeps_the_list_open_and_the_focus(partners, officer, page_for):
    event = arrive("threat")
    confirm(event, "evacuate_all", officer)
    page, posts = page_for(officer), []
    page.on("request", lambda request: request.method == "POST" and posts.append(request.url.split("/tasks/")[-1]))
    page.goto("/")
    page.get_by_text("Tick them as they happen").click()
    expect(page.locator("#sound-off")).to_be_hidden()  # the first click removes this strip, which moves the list
    page.get_by_role("button", name="Done Close roads").dblclick()
    page.get_by_role("button", name="Done Open and run the shelters").press("Enter")
    expect(page.locator("#tasks h2")).to_contain_text("2 of 15")
    expect(page.get_by_role("button", name="Undo Open and run the shelters")).to_be_focused()
    page.wait_for_timeout(700)  # or it is a double click
    page.keyboard.press("Enter")
    expect(page.locator("#tasks h2")).to_contain_text("1 of 15")
    assert list(ticks.of(event)) == ["roads"]
    assert posts == ["roads/tick/", "shelters/tick/", "shelters/untick/"]
