"""The console and its confirmations, as a browser with no script would see them."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.html import strip_tags

from bulletins.reader import MAX_BYTES
from contacts.models import Contact, Country
from dispatch.chasing.acknowledgements import acknowledge
from sop.models import Event, Submission
from sop.tracking import events
from tests.sop.helpers import EVERYONE, arrive, confirm, post, releases, told
from tests.sop.messages import GIBRALTAR, at, final, for_hawaii, moved, send, threat

pytestmark = pytest.mark.usefixtures("desk")


@pytest.fixture
def browse(signed_in, officer):
    return signed_in(officer)


def shown(response):
    assert response.status_code == 200
    return " ".join(strip_tags(response.content.decode()).split())


def stamps(response):
    return dict(re.findall(r'class="stamp"(?: id="[^"]*")? name="(\w+)" value="([^"]*)"', response.content.decode()))


def test_the_top_says_whether_it_is_real_whether_we_are_threatened_and_how_long_we_have(browse):
    send(threat())
    page = shown(browse.get("/"))
    assert "Real M8.4 Leeward Islands" in page
    assert "First wave in 19 min 00 s Bridgetown 03:23 (07:23 UTC)" in page
    assert "Barbados is threatened, waves over 3 m (over 10 ft)" in page


@pytest.mark.parametrize(
    ("sample", "says"),
    [
        ("statement", "Not known yet whether Barbados is threatened"),
        ("unreadable", "A message could not be read: Barbados may be threatened"),
        ("no_threat", "Barbados is not threatened"),
        ("test", "Communications test: there is no tsunami"),
        ("exercise", "Exercise Not real: there is no tsunami."),
    ],
)
def test_doubt_tests_and_exercises_are_shown_as_what_they_are(browse, sample, says):
    arrive(sample)
    assert says in shown(browse.get("/"))


def test_a_real_threat_comes_before_a_newer_exercise_and_test(browse):
    real = send(threat())
    arrive("exercise"), arrive("test")
    assert browse.get("/").context["console"].event == real


def test_the_checklist_has_the_countrys_own_names(browse):
    Country.objects.update(coast_guard_name="Harbour Patrol")
    send(threat())
    assert "Give Harbour Patrol the script for mariners" in shown(browse.get("/"))


def test_sop_b_gives_the_number_and_a_20_minute_clock(browse, country):
    send(threat(quake=GIBRALTAR, arrival=440))
    page = shown(browse.get("/"))
    assert f"Call PTWC: {country.ptwc_phone}" in page
    assert "Time left for the call: 20:00" in page


def test_the_standing_order_counts_down_on_screen_and_can_be_stopped(browse):
    Country.objects.update(standing_order="all")
    event = send(threat())
    assert "“Evacuate all coasts” goes out in 2:00" in shown(browse.get("/"))
    assert "goes out in" not in shown(browse.post(f"/events/{event.pk}/stop-countdown/", follow=True))


def test_a_later_bulletin_shows_what_changed_and_when_the_next_is_overdue(browse, clock):
    send(threat(1, "possible"))
    send(threat(2, arrival=29))
    page = shown(browse.get("/"))
    assert "Forecast: hazardous waves possible → waves over 3 m · First arrival: 03:23 → 03:21" in page
    assert "overdue" not in page
    clock.shift(3700)
    assert "next message is overdue" in shown(browse.get("/"))


def test_the_next_action_is_to_chase_the_silent_until_all_have_acknowledged(browse, clock, officer):
    release = confirm(send(threat()), "evacuate_all", officer).release
    console = browse.get("/")
    assert "Call or radio each partner" in shown(console)
    for row in release.notifications.all():
        acknowledge(row, "link")
    clock.shift(1)
    assert "Press to tick step 6" in shown(browse.get("/live/", stamps(console)))


def test_the_confirmation_says_what_will_happen_and_to_how_many(browse, twilio):
    event = send(threat())
    response = browse.get(f"/events/{event.pk}/decide/")
    assert 'value="evacuate_all" checked' in response.content.decode()
    assert "8 partners are told at once" in shown(response)
    assert not releases(event)


def test_with_no_provider_the_confirmation_says_so_and_the_console_is_a_call_list(browse, partners):
    event = send(threat())
    address = f"/events/{event.pk}/decide/"
    assert "nothing will be sent" in shown(browse.get(address))
    response = browse.post(address, {"revision": event.revision, "action": "evacuate_all"}, follow=True)
    assert "nothing was sent" in shown(response).lower()
    assert f"tel:{partners['police'].mobile}" in response.content.decode()


def test_a_confirmation_overtaken_by_a_rise_shows_the_new_recommendation(browse):
    event = send(threat(1, "0.3-1m"))
    send(threat(2))
    response = browse.post(f"/events/{event.pk}/decide/", {"revision": event.revision, "action": "clear_beaches"})
    assert "the event changed while you were reading" in shown(response)
    assert response.context["selected"] == "evacuate_all"
    assert not releases(event)


def test_the_all_clear_page_shows_its_grounds_to_the_director_alone(browse, signed_in, officer, director):
    event = send(threat())
    confirm(event, "evacuate_all", officer)
    address, as_director = f"/events/{event.pk}/all-clear/", signed_in(director)
    assert browse.get(address).status_code == 403
    forged = {"revision": event.revision, "action": "all_clear", "reason": "Calm"}
    assert "Your role cannot" in shown(browse.post(f"/events/{event.pk}/decide/", forged))
    event = send(final())
    page = shown(as_director.get(address))
    assert "Yes The warning centre's final message has come" in page.replace("&#x27;", "'")
    assert "No Two hours have passed since our arrival time" in page
    assert "Give a short reason" in shown(as_director.post(address, {"revision": event.revision}))
    as_director.post(address, {"revision": event.revision, "reason": "The harbour is calm"})
    assert told(releases(event, "all_clear")[0]) == EVERYONE


def test_any_duty_officer_retracts_with_one_confirmation(browse, director):
    event = send(threat())
    confirm(event, "evacuate_all", director)
    assert "Alert retracted" in shown(
        browse.post(f"/events/{event.pk}/retract/", {"revision": event.revision}, follow=True)
    )


def test_bulletins_come_by_paste_and_by_upload(browse, officer):
    pasted = browse.post("/bulletins/new/", {"text": threat(1, "possible")})
    uploaded = browse.post("/bulletins/new/", {"file": SimpleUploadedFile("fax.txt", threat(2).encode("utf-16"))})
    event = Event.objects.get()
    assert pasted.url == uploaded.url == event.get_absolute_url()
    assert event.level == ">3m"
    assert list(Submission.objects.values_list("route", "by")) == [("paste", officer.pk), ("upload", officer.pk)]


def test_an_empty_or_oversized_entry_names_the_cause(browse):
    assert "Paste a bulletin or choose a file" in shown(browse.post("/bulletins/new/", {"text": " "}))
    response = browse.post("/bulletins/new/", {"file": SimpleUploadedFile("big.txt", b" " * (MAX_BYTES + 1))})
    assert "10 MB" in response.content.decode()
    assert not Submission.objects.exists()


def test_a_bulletin_for_other_coasts_says_why_it_opened_no_event(browse):
    assert "does not concern our coasts" in shown(browse.post("/bulletins/new/", {"text": for_hawaii()}, follow=True))


def test_an_unreadable_text_is_shown_as_text_and_classified(browse):
    bulletin = post("<script>alert(1)</script>").bulletin
    address = f"/bulletins/{bulletin.pk}/classify/"
    for page in ("/", address, bulletin.get_absolute_url()):
        assert b"<script>alert" not in browse.get(page).content
    assert browse.get(f"/received/{Submission.objects.get().pk}/").content == b"<script>alert(1)</script>"
    browse.post(address, {"reading": "threatened", "level": "1-3m", "arrival": "0723"})
    assert Event.objects.values_list("sop", "first_arrival").get() == ("A", at(31))


def test_an_earthquake_that_was_reported_late_offers_to_join_its_bulletin(browse, clock):
    clock.shift(3600)
    browse.post("/events/felt/", {"signs": ["walls"]})
    felt, reported = Event.objects.get(), send(threat())
    assert "chimneys" in felt.note
    assert "Is this the same event as “Strong earthquake felt”?" in shown(browse.get(reported.get_absolute_url()))
    browse.post(f"/events/{reported.pk}/regroup/", {"join": felt.pk})
    assert Event.objects.open().get() == felt


def test_a_poll_sends_only_what_has_changed(browse, clock, officer):
    event = send(threat())
    held = stamps(browse.get("/"))
    assert browse.get("/live/", held).status_code == 204
    events.take(event, officer)
    clock.shift(1)
    changed = browse.get("/live/", held)
    assert "Taken by Duty officer" in shown(changed)
    assert "notices" not in stamps(changed)


def test_a_verdict_goes_first_and_the_panels_follow_whatever_comes_next(browse, clock, officer):
    def poll():
        clock.shift(3)
        answer = browse.get("/live/", held)
        held.update(stamps(answer))
        return shown(answer)

    held = stamps(browse.get("/"))
    event = send(threat())
    first = poll()
    assert "Barbados is threatened" in first and "Timeline" not in first
    assert held["idle"] == ""  # nothing of the last picture is left beside the new verdict
    events.take(event, officer)
    second = poll()
    assert "Taken by" in second and "Timeline" in second and "SOP A" in second
    checklist = held["checklist"]
    confirm(event, "evacuate_all", officer)
    assert "0 of 8 acknowledged" in poll() and held["checklist"] == checklist
    assert "Released" in poll()


def test_every_staff_page_carries_the_alarm(browse):
    send(threat())
    assert b'data-alarm="urgent"' in browse.get("/events/").content


def test_an_observer_gets_no_buttons_even_from_a_shared_poll(browse, signed_in, observer):
    send(threat())
    assert "formaction" in browse.get("/live/", {"showing": "top"}).text
    theirs = signed_in(observer).get("/live/", {"showing": "top"})
    assert "formaction" not in theirs.text
    assert "Next action Take this event" in shown(theirs)


@pytest.mark.parametrize("page", ["/events/{}/", "/events/{}/decide/", "/events/", "/bulletins/"])
def test_a_pages_query_count_does_not_grow_with_partners_or_history(browse, officer, page):
    def queries(minute):
        event = send(threat(quake=moved(origin=at(minute))))
        confirm(event, "evacuate_all", officer)
        browse.get(page.format(event.pk))
        with CaptureQueriesContext(connection) as captured:
            assert browse.get(page.format(event.pk)).status_code == 200
        confirm(event, "retraction", officer)
        events.close(event, by=officer)
        return len(captured)

    few = queries(0)
    Contact.objects.bulk_create(
        Contact(attachment="D", organisation=f"Station {index}", mobile=f"+1246556{index:04}") for index in range(60)
    )
    for minute in (-20, -15, -10):
        queries(minute)
    assert queries(-5) == few
