"""The demo's story, for a visitor who does something other than follow it."""

import html
import re
from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from contacts.models import Contact, Staff, VulnerableArea
from core import workers
from demo import samples
from demo.clock import Clock, clock
from demo.story import playing, progress
from dispatch.chasing import unseen
from dispatch.models import Notification, PartnerReport
from dispatch.sending.outbox import send_due
from hazard.gauges import updating, watch
from logbook.models import Entry
from sop.models import Event
from sop.tracking import events
from tests.demo.test_pages import exchange, visitor  # noqa: F401
from tests.sop.helpers import confirm


class Tour:
    """A visitor's console, with the jobs of the demo run by hand."""

    def __init__(self, client):
        self.client = client
        self.officer, self.director = (Staff.objects.get(username=name) for name in ("officer", "director"))
        client.post("/demo/story/")
        self.event = Event.objects.open().get()

    def line(self, client=None):
        page = (client or self.client).get(self.event.get_absolute_url()).text
        return html.unescape("".join(re.findall(r'<div id="tour".*?</div>', page, re.S)))

    def button(self):
        return re.search(r'formaction="([^"]+)"', self.line())[1]

    def decide(self, action, by=None, **options):
        confirm(self.event, action, by or self.officer, reason="My own view", **options)

    def let_play(self):
        for _step in range(200):
            send_due()
            playing.play()
            story = progress.current()
            unseen.see([report.pk for report in unseen.waiting()], by=self.officer)
            if not (story and story.playing):
                return self.event.refresh_from_db()
        raise AssertionError(f"The scene did not end: {self.line()}")

    def go_on(self):
        self.client.post(self.button())
        self.let_play()

    def reach_the_bulletin(self):
        self.decide("stand_by")
        self.go_on()


@pytest.fixture
def tour(visitor, exchange, settings):  # noqa: F811
    def post(url, fields, headers):
        response = Client().post(url, fields, headers=headers)
        return response.status_code, response.text

    exchange.provider.post = post
    settings.TWILIO_SMS_PER_SECOND = settings.TWILIO_CALLS_PER_SECOND = 0
    yield Tour(visitor)
    clock.reset()


def test_a_second_press_or_a_second_browser_starts_nothing_twice(tour):
    other = Client()
    other.post("/demo/sign-in/", {"role": "director"})
    assert other.post("/demo/story/")["Location"] == tour.event.get_absolute_url()
    assert "1 of 7" in tour.line(other) and "<button" not in tour.line()
    other.post(f"/demo/story/{tour.event.pk}/bulletin/")  # while the console waits for a decision
    assert not progress.current().playing

    tour.decide("stand_by")
    button = tour.button()
    for address in (f"/demo/story/{tour.event.pk}/final/", f"/demo/story/{tour.event.pk}/other/", button, button):
        other.post(address)
    tour.let_play()
    tour.client.post(button)
    assert Entry.objects.filter(action=progress.SCENE_BEGUN).count() == tour.event.bulletins.count() == 1
    assert "2 of 7" in tour.line() and tour.line(other) == tour.line()
    assert timedelta(minutes=19) < tour.event.first_arrival - timezone.now() <= timedelta(minutes=20)


def test_an_observer_is_made_the_officer_and_brought_back(tour):
    tour.client.post("/demo/sign-in/", {"role": "observer"})
    back = tour.client.post(tour.button(), follow=True).wsgi_request
    assert (back.user, back.path) == (tour.officer, tour.event.get_absolute_url())
    assert tour.client.post("/demo/sign-in/?role=officer&event=none")["Location"] == "/"


def test_partners_report_only_on_what_was_ordered_and_no_wave_is_seen_before_it_is_due(tour):
    tour.reach_the_bulletin()
    Contact.objects.filter(organisation="National television").update(organisation="Renamed")
    tour.decide("evacuate_areas", area_ids=[VulnerableArea.objects.get(name="Holetown").pk])
    tour.go_on()
    cleared = PartnerReport.objects.filter(kind="zone_cleared")
    assert [report.zone_name for report in cleared] == ["Holetown"]
    silent = Notification.objects.filter(release__purpose="evacuate_areas", acknowledged_at=None)
    assert [row.organisation for row in silent] == ["Defence Force"]

    def our_waves():
        updating.update(tour.event)
        return [each for each in watch.event_traces(tour.event) if each.station.ours and each.finding.wave]

    assert timezone.now() < tour.event.first_arrival and not our_waves()
    tour.go_on()
    assert our_waves() and all(each.finding.amplitude < 1 for each in our_waves())
    assert all(each.finding.onset >= tour.event.first_arrival.timestamp() // 60 - 1 for each in our_waves())


def test_a_visitor_who_warns_nobody_still_comes_to_the_report(tour):
    tour.reach_the_bulletin()
    tour.decide("watch")
    assert "ordered no evacuation" in tour.line()
    tour.go_on()
    tour.go_on()
    assert "5 of 7" in tour.line() and not PartnerReport.objects.exists()
    tour.decide("cancel", tour.director)
    assert "7 of 7" in tour.line() and f"/events/{tour.event.pk}/situation/" in tour.line()


def test_sample_bulletins_take_the_place_of_the_storys_own(tour):
    samples.send("threat")
    assert "2 of 7" in tour.line()
    tour.decide("evacuate_all")
    tour.client.post(tour.button())
    clock.forward(timedelta(minutes=1))
    samples.send("final")
    tour.decide("report_final")
    assert not progress.current().playing
    tour.client.post(tour.button())
    assert "6 of 7" in tour.line() and "asks for a reason" in tour.line()


def test_closing_stops_the_clock_and_the_story_can_be_played_again(tour):
    tour.reach_the_bulletin()
    tour.decide("evacuate_all")
    tour.client.post(tour.button())
    tour.decide("retraction", tour.director)
    ahead = clock.ahead
    tour.let_play()
    assert clock.ahead == ahead
    events.close(tour.event, by=tour.officer)
    tour.client.post(tour.button())

    again = Tour(tour.client)
    assert again.event != tour.event and "1 of 7" in again.line()
    again.reach_the_bulletin()
    assert again.event.threat == "threatened" and again.event.first_arrival > timezone.now()


def test_the_clock_survives_a_restart_and_starting_afresh_puts_it_back(tour):
    workers.Heartbeat().beat()
    began = timezone.now()
    tour.reach_the_bulletin()
    reached = timezone.now()
    assert reached - began > timedelta(minutes=7) and not list(workers.notices())

    clock.reset()
    clock.resume()
    assert abs(timezone.now() - reached) < timedelta(minutes=1)

    tour.client.post("/demo/afresh/")
    assert timezone.now() - began < timedelta(minutes=5) and not list(workers.notices())
    assert "1 of 7" in Tour(tour.client).line()


def test_outside_the_demo_there_is_no_story_and_no_clock_to_move(tour, settings):
    settings.TWFP_DEMO = False
    assert not tour.line() and progress.current() is None
    with pytest.raises(RuntimeError):
        Clock().forward(timedelta(minutes=1))
