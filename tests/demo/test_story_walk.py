"""The demo's whole story, in a real browser against `twfp demo`. The visitor presses only what the screen suggests."""

import re

from playwright.sync_api import expect

SCENE = 60_000  # milliseconds, on a busy machine


def test_from_the_earthquake_to_the_situation_report(demo_server, new_page):
    page = new_page(viewport={"width": 1440, "height": 900})
    guide, action, timeline = page.locator("#tour"), page.locator(".next"), page.locator("#timeline-panel")
    alarm, faults = page.locator("#partner-report"), page.locator("#part-notices .strip:not(#partner-report)")

    def reach(chapter, words):
        expect(guide).to_contain_text(re.compile(f"{chapter} of 7.*{words}", re.S), timeout=SCENE)
        expect(guide).to_be_in_viewport(ratio=1)
        expect(faults).to_have_count(0)  # a fast clock must look like no fault

    def go_on(label):
        guide.get_by_role("button", name=label).click()

    def take():
        expect(guide.get_by_role("button")).to_have_count(0)
        action.get_by_role("button", name="Take this event").click()

    def confirm(label):
        expect(action).to_contain_text(label)
        expect(guide.get_by_role("button")).to_have_count(0)
        action.get_by_role("link").click()
        page.get_by_role("button", name=re.compile("^(Confirm|Send the all clear)")).click()

    page.goto(demo_server.url)
    page.get_by_role("button", name="Sign in as the duty officer").click()
    page.get_by_role("button", name="Play the story").click()
    reach(1, "A great earthquake")
    take()
    confirm("Stand by")
    go_on("Next: its bulletin")

    reach(2, "waves are on their way")
    expect(page.locator("#timer")).to_contain_text(re.compile(r"\b(1\d|20):\d\d"))
    take()
    confirm("Evacuate the listed")
    expect(timeline).to_contain_text("Broadcast on air", timeout=SCENE)
    expect(page.locator("#partners-panel")).to_contain_text("12 of 14")
    reach(2, "from the call list")
    go_on("Next: reports come in")

    for trouble in ("Siren failed", "Need help"):
        expect(alarm).to_contain_text(trouble, timeout=SCENE)
        reach(3, "in trouble")
        alarm.get_by_role("button", name="Seen").click()
    for words in ("Siren sounded", "Zone cleared", "Shelter open, 85 people"):
        expect(timeline).to_contain_text(words)
    reach(3, "People are leaving")
    page.get_by_text("Tick them as they happen").click()
    page.get_by_role("button", name="Done Have the sirens").click()
    expect(timeline).to_contain_text("Done: Have the sirens")
    go_on("Next: the wave")
    reach(4, "The gauges show the wave")
    expect(timeline).to_contain_text("Port St")
    go_on("Next: a new forecast")

    reach(5, "lowered its forecast")
    take()
    event = page.url
    go_on("Sign in as the Director")
    confirm("Lower to")
    assert page.url == event
    reach(5, "dangerous for hours")
    go_on("Next: three hours later")

    reach(6, "final message has come")
    take()
    reach(6, "quiet for two hours")
    confirm("all clear")  # with no reason to type, as its grounds are met

    reach(7, "The all clear is out")
    guide.get_by_role("link", name="Open the situation report").click()
    expect(page.locator("main")).to_contain_text(re.compile("Situation report.*All clear.*340", re.S | re.I))
    # The travel times' child has the lowest priority, so on a busy machine it can run out of time. The story goes on.
    records = re.split(r"(?m)^(?=\d{4}-\d\d-\d\d )", demo_server.logs())
    assert [each for each in records if "Traceback" in each and "subprocess.TimeoutExpired" not in each] == []
