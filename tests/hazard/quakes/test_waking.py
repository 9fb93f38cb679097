from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from bulletins.model import Earthquake as Printed
from bulletins.model import Kind
from bulletins.samples import LEEWARD
from bulletins.writer import Message, write
from contacts.models import Country
from dispatch.models import Release
from hazard import epicentres
from hazard.estimates import spreads
from hazard.models import Earthquake
from hazard.quakes import watching
from operations import clock_steps
from sop import restore
from sop.models import Event, Source
from sop.tracking import events, nation, regrouping
from sop.tracking.alarms import chase
from tests.hazard.quakes.services import ago, emsc, usgs
from tests.sop.helpers import arrive, confirm, post, releases


def told_staff(**filters):
    return [each.notifications.first() for each in Release.objects.filter(to_staff=True, **filters).order_by("pk")]


def woken():
    return len(told_staff(urgent=True))


def no_threat(origin, quake=LEEWARD, trusted=True, **changes):
    message = Message(Kind.INFORMATION, timezone.now(), 1, replace(quake, origin=origin, **changes))
    return post(write(message), trusted=trusted).bulletin.event


@pytest.fixture
def origin(clock):
    return ago(3)


@pytest.fixture
def event(feeds, origin):
    feeds.usgs(usgs(7.7, origin))
    return Event.objects.get()


def test_it_wakes_the_officer_as_not_known_yet_and_says_what_the_centre_will_probably_say(event, desk):
    assert (event.source, event.sop, event.threat, event.alarm_urgent) == (Source.FEED, "A", "undetermined", True)
    (alarm,) = told_staff(urgent=True)
    assert "Not known yet whether Barbados is threatened. USGS: M7.7" in alarm.short
    for words in (alarm.full, desk.get("/").text):
        assert "will probably be a threat message for coasts within 1,000 km" in words
    assert epicentres.of(event).given_by == "USGS"


def test_by_itself_it_tells_no_partner_and_no_member_of_the_public(feeds, officer, clock):
    Country.objects.update(standing_order="all", shows_assessing=True)
    confirm(arrive("no_threat", origin=ago(40)), "no_threat", officer, with_statement=True)
    before, sent = nation.national(Country.current()).as_json(), Release.objects.filter(to_staff=False).count()
    feeds.usgs(usgs(8.6, ago(2)))
    event = Event.objects.first()
    assert event.source == Source.FEED and not (event.order_due or event.release_at or Event.objects.threats())
    assert nation.national(Country.current()).as_json() == before
    assert Release.objects.filter(to_staff=False).count() == sent


def test_whoever_gives_another_events_good_news_is_warned_of_it(event, desk):
    other = arrive("no_threat", origin=ago(40))
    assert "has no verdict yet: M7.7" in desk.get(f"/events/{other.pk}/decide/").text
    assert "has no verdict yet" not in desk.get(f"/events/{event.pk}/decide/").text


def test_the_officer_can_stand_partners_by_without_a_word_of_a_bulletin(event, officer):
    confirm(event, "stand_by", officer, with_statement=True)
    assert "An earthquake has been detected" in releases(event)[0].notifications.first().full
    assert nation.national(Country.current()).level.key == "information"


@pytest.mark.parametrize(
    "quake",
    [
        lambda: usgs(7.0, ago(3), tsunami=1),
        lambda: usgs(None, ago(3)),
        lambda: usgs(7.8, ago(3), depth=150),
        lambda: usgs(7.5, ago(3), (19.3, -64.6)),
        lambda: usgs(7.8, ago(3), (6.5, -63)),  # far inland
        lambda: usgs(8.4, ago(3), (7.0, -79.5)),  # the Pacific
        lambda: usgs(8.7, ago(3), (36.2, -9.3)),
        lambda: usgs(8.2, ago(120)),
        lambda: usgs(8.2, ago(30 * 60)),
        lambda: usgs(8.2, ago(-60)),
    ],
)
def test_these_are_listed_and_wake_nobody(feeds, desk, quake):
    feeds.usgs(quake())
    assert Earthquake.objects.count() == 1 and not Event.objects.exists()
    assert desk.get("/earthquakes/").text.count('id="quake-') == 1


@pytest.mark.parametrize(("where", "wakes"), [((19.9, -68.0), 1), ((32.0, -74.0), 0)])
def test_beyond_1000_km_the_travel_time_decides(feeds, origin, where, wakes):
    spreads.want(source := epicentres.Epicentre(*where, origin, 7.9))
    spreads.work_out(spreads.key(source))
    feeds.usgs(usgs(7.9, origin, where))
    assert woken() == wakes


def test_a_country_with_a_pacific_coast_is_woken_for_that_side(feeds):
    Country.objects.update(code="CR")
    feeds.usgs(usgs(7.7, ago(3), (7.0, -81)))
    assert woken() == 1


def test_when_our_own_arithmetic_fails_the_officer_is_woken(feeds, monkeypatch):
    def fail(*_arguments):
        raise RuntimeError("on purpose")

    monkeypatch.setattr("hazard.travel.grid.km_to_sea", fail)
    monkeypatch.setattr("hazard.arrivals.from_epicentre", fail)
    feeds.usgs(usgs(8.2, ago(3), (19, -73)))
    assert woken() == 1


def test_revisions_a_new_id_and_the_other_feed_wake_once(feeds, clock, origin):
    feeds.usgs(usgs(6.9, origin, name="pt1"))
    assert not woken()
    for magnitude in (7.3, 6.9, 7.8):
        clock.shift(20)
        feeds.usgs(usgs(magnitude, origin, ids=",pt1,us1,"))
    feeds.emsc(emsc(7.6, origin + timedelta(seconds=8), (15.3, -60.1)))
    assert woken() == 1 and Event.objects.get().located.magnitude == 7.8


def test_figures_too_unlike_to_merge_still_wake_once(event, feeds, origin, officer):
    events.close(event, by=officer, reason="PTWC says no")
    feeds.emsc(emsc(7.9, origin + timedelta(seconds=55)))
    assert Earthquake.objects.count() == 2 and woken() == 1


def test_either_feed_is_enough(feeds, origin):
    feeds.usgs(usgs(6.8, origin))
    feeds.emsc(emsc(7.2, origin))
    assert Event.objects.get().located.feed == "EMSC"


@pytest.mark.parametrize(("deleted", "words"), [(True, "has deleted"), (False, "no longer meets")])
def test_a_deletion_or_a_fall_is_texted_and_settles_nothing(event, feeds, origin, clock, desk, officer, deleted, words):
    events.take(event, officer)
    feeds.by_id["us1"] = (409,)
    clock.shift(60)
    for _poll in range(2):
        feeds.usgs(*[] if deleted else [usgs(6.4, origin)])
        watching.sweep()
    (text,) = told_staff(urgent=False)
    assert words in text.short and "notice warning" in desk.get("/").text
    now = Event.objects.get()
    assert (now.is_open, now.threat, now.revision) == (True, "undetermined", event.revision)
    clock.shift(900)
    chase()
    assert not any("Ring PTWC" in each.short for each in told_staff())


def test_the_bulletin_joins_it_and_the_standing_order_then_acts(event, origin):
    Country.objects.update(standing_order="all")
    joined = arrive("threat", origin=origin - timedelta(minutes=1))
    joined.refresh_from_db()
    assert joined == event and (joined.threat, joined.magnitude, joined.bulletin_due_at) == ("threatened", 8.4, None)
    assert releases(event, "heads_up") and joined.release_at
    assert epicentres.of(joined).given_by == epicentres.CENTRE


@pytest.mark.parametrize("closed", [False, True])
def test_it_yields_to_the_centres_word_of_no_threat(event, origin, officer, closed):
    if closed:
        events.close(event, by=officer, reason="Waited long enough")
    joined = no_threat(origin, magnitude=6.9)
    assert joined == event and (joined.is_open, joined.sop, joined.threat) == (True, "C", "not_threatened")


def test_a_threat_opens_it_again_after_it_was_closed(event, origin, officer):
    events.close(event, by=officer, reason="A mistake")
    assert arrive("threat", origin=origin).is_open and Event.objects.count() == 1 and woken() == 2


def test_an_unverified_text_neither_settles_it_nor_stops_the_wait(event, origin):
    joined = no_threat(origin, trusted=False)
    assert joined == event and joined.threat == "undetermined" and joined.bulletin_due_at


def test_an_unverified_text_that_came_first_does_not_keep_the_officer_asleep(feeds, origin):
    no_threat(origin, trusted=False)
    feeds.usgs(usgs(8.0, origin))
    assert woken() == 1 and Event.objects.get().threat == "undetermined"


@pytest.mark.parametrize("closed", [False, True])
def test_a_bulletin_that_came_first_has_the_last_word(feeds, origin, officer, closed):
    event = no_threat(origin, magnitude=6.9)
    if closed:
        events.close(event, by=officer, reason="No threat")
    feeds.usgs(usgs(7.4, origin + timedelta(seconds=40), (15.5, -60.9)))
    assert not woken() and Event.objects.get().threat == "not_threatened"


def test_a_foreshocks_bulletin_answers_for_nothing_greater(feeds, origin):
    feeds.usgs(usgs(7.9, origin + timedelta(seconds=100)))
    assert no_threat(origin, magnitude=6.2) != Event.objects.get(source=Source.FEED, threat="undetermined")


def test_a_second_earthquake_has_its_own_event_and_its_own_bulletin(event, feeds, origin, clock):
    clock.shift(600)
    second = ago(2)
    feeds.usgs(usgs(7.7, origin), usgs(7.3, second, name="us2"), usgs(5.8, ago(5), name="us3"))
    assert Event.objects.count() == 2
    assert no_threat(second, magnitude=6.9) != event and Event.objects.get(pk=event.pk).threat == "undetermined"


def test_a_bulletin_that_is_too_unlike_can_be_joined_by_hand(event, origin, officer, desk):
    other = no_threat(origin, Printed(None, 7.0, 19.0, -62.0, 10, "LEEWARD ISLANDS"))
    assert f'id="join-{other.pk}"' in desk.get(event.get_absolute_url()).text
    kept = regrouping.merge(event, other, by=officer)
    assert (kept.threat, kept.bulletin_due_at) == ("not_threatened", None)


def test_with_no_bulletin_in_15_minutes_the_officer_is_told_once_to_ring_the_centre(event, officer, clock, desk):
    confirm(event, "stand_by", officer)
    phone = Country.current().ptwc_phone
    clock.shift(899)
    chase()
    assert woken() == 1 and "If no bulletin has come by" in desk.get("/").text
    for _sweep in range(3):
        clock.shift(1)
        chase()
    assert woken() == 2 and f"Ring PTWC on {phone}" in told_staff()[-1].short
    assert "No bulletin has come. Ring PTWC:" in desk.get("/").text


def test_a_bulletin_that_is_still_assessing_ends_the_wait(event, origin, desk):
    assert arrive("statement", origin=origin).bulletin_due_at is None
    assert "ring-the-centre" not in desk.get("/").text


def test_a_first_poll_wakes_for_what_is_under_way_and_says_that_its_bulletin_is_overdue(feeds, desk):
    feeds.usgs(usgs(8.0, ago(25)), usgs(8.0, ago(600), name="us2"))
    (alarm,) = told_staff()
    assert "Ring PTWC" in alarm.short and "Came too late" in desk.get("/earthquakes/").text


def test_the_wait_survives_a_step_of_the_clock_and_not_a_restore(event, clock):
    clock.shift(-86400)
    clock_steps.pull_in()
    assert Event.objects.get().bulletin_due_at == timezone.now()
    restore.never_resend()
    assert Event.objects.get().bulletin_due_at is None


@pytest.mark.parametrize(("sample", "is_offered"), [("threat", True), ("distant", False)])
def test_a_join_is_not_offered_across_an_ocean(event, desk, sample, is_offered):
    other = arrive(sample, origin=ago(40))
    for each in (event, other):
        assert ("Is this the same event" in desk.get(each.get_absolute_url()).text) == is_offered
