"""The console in a real browser."""

import re
from contextlib import nullcontext

import pytest
from playwright.sync_api import expect

from sop.protocol import checklists
from tests.sop.helpers import EVERYONE, arrive, confirm, releases, steps, told
from tests.sop.messages import send, threat

pytestmark = pytest.mark.usefixtures("partners")


def press_on(page, name, *, leaves=True):
    """Tab to a control and press Enter, as someone with no mouse does."""
    for _ in range(80):
        page.keyboard.press("Tab")
        if re.search(name, page.evaluate("document.activeElement.innerText")):
            with page.expect_navigation() if leaves else nullcontext():
                page.keyboard.press("Enter")
            return
    raise AssertionError(f"The keyboard cannot reach {name}")


def test_a_bulletin_alarms_every_open_console_until_someone_takes_it(page_for, officer, director):
    mine, theirs = page_for(officer), page_for(director)
    mine.goto("/")
    theirs.goto("/events/")
    arrive("threat")
    expect(mine.get_by_role("heading", level=1)).to_contain_text("Barbados is threatened")
    expect(theirs.locator("[data-alarm=urgent]")).to_be_visible()
    mine.get_by_role("button", name="Take this event").click()
    expect(theirs.locator("[data-alarm]")).to_have_count(0)


def test_the_alarm_makes_a_sound_once_the_page_has_been_clicked(page_for, officer):
    page = page_for(officer)
    page.add_init_script(
        "window.beeps = 0; const start = OscillatorNode.prototype.start;"
        "OscillatorNode.prototype.start = function () { window.beeps++; start.call(this); };"
    )
    page.goto("/")
    page.get_by_role("heading", level=1).click()
    expect(page.locator("#sound-off")).to_be_hidden()
    assert page.evaluate("window.beeps") == 0
    arrive("threat")
    for _ in range(300):
        if page.evaluate("window.beeps") >= 2:
            return
        page.wait_for_timeout(100)
    raise AssertionError("The alarm did not repeat")


def test_a_new_event_a_rise_and_a_fall_sound_different(page_for, officer, clock):
    page = page_for(officer)
    page.add_init_script(
        "window.heard = []; const set = AudioParam.prototype.setValueAtTime;"
        "AudioParam.prototype.setValueAtTime = function (hz, at) { window.heard.push(hz); set.call(this, hz, at); };"
    )
    page.goto("/")
    page.get_by_role("heading", level=1).click()
    tunes = {}
    for kind, number, level in (("new", 1, "1-3m"), ("raised", 2, ">3m"), ("lowered", 3, "0.3-1m")):
        event = send(threat(number, level=level))
        clock.shift(3)  # past the reading that polls share
        expect(page.locator(f"[data-sound={kind}]")).to_be_visible()
        tunes[kind] = page.evaluate(
            "() => new Promise((ok) => { heard = []; setInterval(() => heard.length && ok(heard.slice(0, 3)), 50) })"
        )
        confirm(event, "evacuate_all", officer, reason="A test")
    assert tunes["raised"] == sorted(set(tunes["raised"]))
    assert tunes["lowered"] == sorted(set(tunes["lowered"]), reverse=True)
    assert tunes["new"][0] == tunes["new"][2] != tunes["new"][1]


def test_the_checklist_is_worked_by_keyboard_alone_in_three_presses_to_the_release(page_for, officer):
    event = arrive("threat")
    page = page_for(officer)
    page.goto("/")
    for name in ("Take this event", "Evacuate all coasts", "Confirm: Evacuate all coasts"):
        press_on(page, name)
    assert [told(release) for release in releases(event)] == [EVERYONE]
    press_on(page, r"^Tick\s+6$", leaves=False)
    expect(page.get_by_role("button", name="Tick 6")).to_have_count(0)
    assert steps(event)["report"] == "done"


def test_a_refresh_keeps_the_focus_and_what_was_opened(page_for, officer, director):
    event = arrive("threat")
    page = page_for(officer)
    page.goto("/")
    page.get_by_text("Steps for the other decisions").click()
    tick = page.get_by_role("button", name="Tick 6")
    tick.focus()
    checklists.tick(event.checklists.get().steps.get(key="review"), director)
    expect(page.locator(".step-done")).to_contain_text("Director")
    expect(tick).to_be_focused()
    expect(page.get_by_text("Keep watching for further messages")).to_be_visible()


def test_a_half_typed_reason_survives_a_new_alarm(page_for, officer):
    event = arrive("threat")
    page = page_for(officer)
    page.goto(f"/events/{event.pk}/decide/")
    page.get_by_label("Stand by").check()
    reason = page.get_by_label("Why not the recommended decision?")
    reason.fill("PTWC is on the")
    arrive("test")
    expect(page.locator("[data-alarm=routine]")).to_be_visible()
    expect(reason).to_have_value("PTWC is on the")
    expect(reason).to_be_focused()


def test_a_lost_connection_and_a_lost_session_are_announced(page_for, officer):
    confirm(arrive("threat"), "evacuate_all", officer)
    page = page_for(officer)
    page.goto("/")
    page.context.set_offline(True)
    expect(page.get_by_text("Connection lost")).to_be_visible()
    page.context.set_offline(False)
    expect(page.get_by_text("Connection lost")).to_be_hidden()
    page.context.clear_cookies()
    expect(page.get_by_text("You are signed out")).to_be_visible()


def test_the_confirmation_follows_the_ticks_and_the_typing(page_for, officer, areas):
    event = arrive("threat")
    page = page_for(officer)
    page.goto(f"/events/{event.pk}/decide/")
    chosen = page.locator(".option.recommended")
    expect(chosen).to_contain_text("Alerting devices: 2")
    chosen.get_by_text("Choose the areas").click()
    chosen.get_by_label("Harbour").uncheck()
    page.get_by_text("Add your own words").click()
    page.get_by_label("Your own words").fill("Use Highway 2")
    expect(chosen).to_contain_text("Alerting devices: 1")
    expect(chosen.locator(".sms").first).to_contain_text(re.compile("EVACUATE North Bay now.*Use Highway 2"))
    with page.expect_navigation():
        page.get_by_role("button", name="Confirm").click()
    assert "Harbour siren" not in told(releases(event)[0])
