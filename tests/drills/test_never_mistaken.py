"""A rehearsal is never taken for real, and never hides what is."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from contacts.models import Contact, VulnerableArea
from dispatch.models import Notification
from dispatch.sending.outbox import send_due
from dispatch.wording import marking, sms
from drills import running, suspension
from drills.models import STEPPED, Trigger
from drills.sweep import sweep
from inbound.models import CommunicationTest
from sop.deciding import all_clear
from sop.deciding.recommendation import recommend
from sop.models import Event
from sop.tracking import alarms, clocks, events
from tests.drills.helpers import begin, fresh, plan
from tests.sop.helpers import arrive, confirm, releases, words
from tests.sop.pressing import shown


def skip_to(drill, director, reached):
    while not reached(fresh(drill).event):
        assert running.next_cue(drill)
        running.release_next(drill, by=director)
    return fresh(drill).event


def content(page):
    return shown(page).partition("Skip to the content")[2].strip()


@pytest.mark.parametrize("scenario", ["leeward", ""])
@pytest.mark.parametrize("language", ["en", "es", "fr"])
def test_practice_says_not_to_ring_and_shows_no_number(officer, partners, signed_in, scenario, language):
    Contact.objects.update(language=language, radio="VHF 12")
    event, client = running.start_practice(scenario, speed=STEPPED, by=officer).event, signed_in(officer)
    confirm(event, "evacuate_all" if scenario else "drill", officer)
    rows, word = Notification.objects.exclude(contact=None), marking.word("practice", language)
    assert len(rows) == len(partners) and word
    assert all(text.startswith(word) for row in rows for text in (row.headline, row.short, row.full))

    by_hand = client.get(reverse("dispatch:by_hand", args=[rows[0].pk]))
    assert by_hand.context["script"].startswith(word) and "Call them" not in by_hand.text
    for page in (by_hand, client.get("/"), client.get(reverse("dispatch:release", args=[rows[0].release_id]))):
        assert "Do not ring" in page.text
        assert not any(way in page.text for way in ("tel:", "555-010", "VHF 12"))


def test_no_rehearsal_gives_a_link_to_ring_ptwc(director, signed_in):
    drill = running.start_practice("gibraltar", speed=STEPPED, by=director)
    event = skip_to(drill, director, lambda event: event.threat == "threatened")
    page = signed_in(director).get(event.get_absolute_url()).text
    assert "Do not ring PTWC" in page and "tel:" not in page


@pytest.fixture
def exercise(director, officer, partners, twilio):
    """An exercise whose evacuation has been sent."""
    drill = begin(director, scenario="leeward")
    confirm(drill.event, "evacuate_all", officer)
    send_due()
    return drill


@pytest.mark.parametrize("has_ended", [False, True])
def test_an_exercise_link_leads_with_the_partners_real_order(exercise, director, officer, client, has_ended):
    link = words(releases(exercise.event)[0], "Police Force").path
    if has_ended:
        running.end(exercise, by=director)
    real = arrive("threat")
    confirm(real, "evacuate_all", officer)
    page, order = client.get(link), words(releases(real)[0], "Police Force")
    assert "This is REAL." in content(page)[:80] and order.full.split("\n")[0] in shown(page)
    assert "There is no tsunami" not in page.text and f'action="{order.path}"' in page.text


def test_with_no_real_message_of_their_own_it_leads_with_what_is_in_force(exercise, partners, officer, client):
    link = words(releases(exercise.event)[0], "Harbour siren").path
    west, east = (VulnerableArea.objects.create(name=name) for name in ("Holetown", "Bathsheba"))
    east.devices.add(partners["siren"])
    real = arrive("threat")
    assessing = client.get(link)
    assert "A tsunami threat is being assessed." in content(assessing)[:160]

    confirm(real, "evacuate_areas", officer, area_ids=[west.pk], reason="The west only")
    assert not Notification.objects.filter(release__topic=real.topic, contact=partners["siren"])
    page = client.get(link)
    assert "This is REAL. It is not part of the drill or exercise. Tsunami warning for Holetown." in content(page)[:160]
    assert "There is no tsunami" not in page.text and "not a real alert" not in page.text
    assert page["X-TWFP-State"] != assessing["X-TWFP-State"]


def test_each_step_of_an_exercise_is_named_in_its_text(exercise, director, twilio, partners):
    event = skip_to(exercise, director, lambda event: event.threat == "passed")
    confirm(event, "all_clear", director, reason="Agreed")
    send_due()
    first, last = (text.body.lower() for text in twilio.texts(partners["police"].mobile))
    assert first.startswith("exercise") and "evacuat" in first and "all clear" not in first
    assert last.startswith("exercise") and "all clear" in last


def interrupt(officer):
    real = arrive("threat")
    sweep()
    send_due()
    return lambda: events.close(real, by=officer, reason="It was misread")


@pytest.mark.parametrize("language", ["en", "es", "fr"])
def test_those_told_to_stop_are_told_each_time_that_it_goes_on(
    exercise, director, officer, partners, twilio, client, language
):
    Contact.objects.update(language=language)
    interrupt(officer)()
    for _second_click in range(2):
        suspension.resume(exercise, by=director)
    send_due()
    stopped, resumed = twilio.texts(partners["radio"].mobile)[1:]
    notice = words(suspension.last_notice(exercise), "National radio")
    assert resumed.body == f"{sms.plain(notice.short)} {resumed.link}"  # nothing is cut
    assert resumed.body.startswith(marking.word("exercise", language))
    assert client.get(stopped.link).context["notification"] == notice
    assert twilio.texts(director.mobile)[-1].body.startswith("EXERCISE. The tsunami drill goes on.")


def test_a_pause_and_a_suspension_that_nobody_heard_of_tell_nobody(exercise, director, officer):
    running.pause(exercise, by=director)
    suspension.resume(exercise, by=director)
    events.close(arrive("threat"), by=officer, reason="It was misread")
    suspension.resume(exercise, by=director)
    assert suspension.last_notice(exercise) is None


def test_the_dummy_that_starts_our_exercise_says_so_and_leaves_nothing_to_close(director, officer, twilio, signed_in):
    plan(director, scenario="leeward", trigger=Trigger.DUMMY, title="Caribe Wave")
    arrive("dummy"), arrive("dummy", trusted=False)
    send_due()
    (text,) = twilio.texts(officer.mobile)
    assert text.body.startswith("EXERCISE. PTWC has started the tsunami exercise.")
    assert not Event.objects.open() and CommunicationTest.objects.count() == 1
    assert "The exercise “Caribe Wave” has begun." in shown(signed_in(officer).get("/"))


def test_a_dummy_with_no_exercise_of_ours_is_named_and_is_left_for_the_officer(officer, twilio):
    event = arrive("dummy")
    send_due()
    (text,) = twilio.texts(officer.mobile)
    assert "PTWC has started an exercise" in text.body and "Communications test" not in text.body
    assert event.is_open and event.alarm_at


def test_the_countdown_follows_the_exercise_clock(director, clock, signed_in):
    drill, client = begin(director, scenario="leeward", speed=10), signed_in(director)
    left = (drill.event.first_arrival - drill.origin - drill.elapsed()) // timedelta(minutes=1)
    assert f"First wave in {left} min" in shown(client.get("/"))
    clock.shift(timedelta(minutes=1))
    assert f"First wave in {left - 10} min" in shown(client.get("/"))
    running.pause(drill, by=director)
    clock.shift(timedelta(hours=3))
    page = shown(client.get("/"))
    assert f"First wave in · Paused {left - 10} min" in page and "next message is overdue" not in page


def test_an_open_console_counts_down_at_the_exercises_pace(director, page_for):
    drill, page = begin(director, scenario="gibraltar", speed=STEPPED), page_for(director)
    event = skip_to(drill, director, lambda event: event.first_arrival)
    page.goto(event.get_absolute_url())
    countdown = page.locator("#timer [data-until]")
    stood_at = countdown.inner_text()
    minutes = (event.first_arrival - drill.origin - fresh(drill).elapsed()) // timedelta(minutes=1)
    assert stood_at == f"{minutes // 60} h {minutes % 60:02} min"
    running.set_pace(drill, 60, by=director)
    for _change in range(3):
        expect(countdown).not_to_have_text(stood_at)
        stood_at = countdown.inner_text()
    hours, _h, rest, _min = stood_at.split()
    assert int(hours) * 60 + int(rest) <= minutes - 3


def test_the_all_clear_rests_on_the_exercise_clock(exercise, director, country, signed_in):
    event = skip_to(exercise, director, lambda event: event.threat == "passed")
    grounds = all_clear.grounds(event, country)
    assert timezone.now() < event.first_arrival and grounds.quiet_since_arrival
    assert abs(grounds.now - exercise.origin - fresh(exercise).elapsed()) < timedelta(minutes=1)
    page = signed_in(director).get(reverse("sop:all_clear", args=[event.pk]))
    assert f"The exercise clock shows {grounds.now.astimezone(country.zone):%H:%M}" in shown(page).replace(
        "5 Mar 2027 ", ""
    )


def test_the_lead_time_comes_by_the_exercise_clock(director, partners, country, clock):
    drill = begin(director, scenario="gibraltar", speed=60)
    event = skip_to(drill, director, lambda event: event.first_arrival and event.level != "possible")
    confirm(event, "watch", director)
    event.refresh_from_db()
    to_go = event.order_at - drill.origin - fresh(drill).elapsed()
    alarms.chase()
    assert fresh(drill).event.order_at and recommend(event, country) != "evacuate_all"
    clock.shift(to_go / 60 + timedelta(seconds=1))
    alarms.chase()
    event.refresh_from_db()
    assert event.alarm_cause == "lead_time" and recommend(event, country) not in ("watch", "no_change", None)


def test_a_stopped_drills_links_follow_the_real_event_to_its_end(exercise, director, officer, partners, twilio, client):
    interrupt(officer)
    links = [text.link for text in twilio.texts(partners["radio"].mobile)]
    real = Event.objects.get(mode="live")
    assert len(links) == 2 and all("threat is being assessed" in content(client.get(link))[:160] for link in links)
    for action in ("evacuate_all", "retraction"):
        release = confirm(real, action, director, reason="Agreed").release
        for page in map(client.get, links):
            assert page.context["notification"].release == release and "This is REAL." in content(page)[:80]
    suspension.resume(exercise, by=director)
    assert all(client.get(link).context["word"] == "EXERCISE" for link in links)


def test_an_exercises_all_clear_is_headed_so_and_asks_for_no_warning_broadcast(exercise, director):
    event = skip_to(exercise, director, lambda event: event.threat == "passed")
    message = words(confirm(event, "all_clear", director, reason="Agreed").release, "National radio")
    assert message.headline == "EXERCISE. Step being practised: All clear" and "coasts to leave" not in message.full


def test_the_dummys_pages_do_not_call_it_a_communications_test(officer, signed_in):
    page = signed_in(officer).get(arrive("dummy").get_absolute_url())
    assert "Subject: Start-of-exercise message" in page.text and "Communications test" not in page.text


def test_the_practice_page_offers_the_felt_and_volcano_forms(officer, signed_in):
    page = signed_in(officer).get("/drills/practice/").text
    assert f"{reverse('sop:felt')}?practice" in page and f"{reverse('sop:volcano')}?practice" in page


def test_a_fault_in_an_exercises_clock_does_not_stop_the_chase_of_a_real_event(director, officer, clock, monkeypatch):
    rehearsal, real = begin(director, scenario="gibraltar").event, arrive("threat")
    Event.objects.filter(pk=rehearsal.pk).update(order_at=timezone.now() + timedelta(hours=1))
    monkeypatch.setattr(clocks, "sources", [lambda event: 1 / 0])
    clock.shift(timedelta(minutes=3))
    monkeypatch.setattr(Event._meta, "ordering", ["pk"])  # so that the rehearsal comes first
    with pytest.raises(ZeroDivisionError):
        alarms.chase()
    assert Event.objects.get(pk=real.pk).chased == 1
