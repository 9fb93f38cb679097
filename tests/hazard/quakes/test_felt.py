from datetime import timedelta

import pytest

from hazard import arrivals, epicentres
from hazard.models import Earthquake, Feed
from hazard.quakes import small, watching
from logbook.models import Entry
from sop.models import Event, Source
from tests.hazard.quakes.services import NEARBY, ago, usgs
from tests.hazard.quakes.test_waking import told_staff
from tests.sop.helpers import arrive, confirm

TYPED = {"epicentre": "15.1 N 60.4 W", "magnitude": "7,8", "time": "03:02"}


def report(desk, path="/events/felt/", **fields):
    page = desk.post(path, {"note": "", **fields}, follow=True).text
    return Event.objects.first(), page


def source():
    return Event.objects.first().located


def test_a_typed_epicentre_gives_estimates(desk):
    event, page = report(desk, **TYPED)
    assert epicentres.of(event) == epicentres.Epicentre(15.1, -60.4, ago(2), 7.8, None, epicentres.OFFICER)
    assert "Typed by the officer" in page and event.threat == "threatened"
    arrivals.work_out(event)
    first = min(row.estimate.expected for row in arrivals.for_event(event) if row.estimate)
    assert timedelta(minutes=10) < first - ago(2) < timedelta(minutes=40)


@pytest.mark.parametrize("path", ["/events/felt/", "/events/felt/?practice"])
def test_it_picks_from_the_list_with_the_likeliest_first(feeds, desk, path):
    feeds.usgs(usgs(6.4, ago(4), name="us1"), usgs(4.6, ago(1), (18, -70), name="us2"), usgs(6.9, ago(200), name="us3"))
    form = desk.get(path).text
    assert form.index("M6.4") < form.index("M6.9") < form.index("M4.6")
    event, _page = report(desk, path, earthquake=Earthquake.objects.last().pk, magnitude="rubbish")
    watching.sweep()
    assert epicentres.of(Event.objects.get()).magnitude == 6.9 and event.threat == "threatened"


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"epicentre": "off Martinique"}, "latitude and then the longitude"),
        ({"epicentre": "15, 60.5"}, "West takes a W or a minus"),
        ({"epicentre": "15\0" + "9" * 5000}, "at most 60"),
        (TYPED | {"magnitude": "nan"}, "from 1 to 10"),
        (TYPED | {"time": "07:02"}, "not UTC"),
        ({"magnitude": "7.5"}, "type its epicentre"),
        ({"earthquake": "999"}, "no longer listed"),
        ({"earthquake": "9" * 30}, "could not be used"),
    ],
)
def test_a_bad_source_neither_stops_sop_a_nor_is_lost(desk, fields, cause):
    event, page = report(desk, **fields)
    assert (event.sop, event.threat, event.located) == ("A", "threatened", None)
    assert cause in page and "Set the source" in page
    typed = fields.get("epicentre", "")[:2]
    assert typed in Entry.objects.get(action="earthquake.unread").summary
    assert not typed or f'name="epicentre" value="{typed}' in desk.get(f"/events/{event.pk}/source/").text


def test_a_fault_in_the_hook_does_not_stop_sop_a(desk, monkeypatch):
    def fail(*_arguments, **_named):
        raise RuntimeError("on purpose")

    monkeypatch.setattr("hazard.views.source_form._offered", fail)
    assert "Start SOP A" in desk.get("/events/felt/").text
    event, page = report(desk, **TYPED)
    assert event.sop == "A" and "could not be saved" in page


def test_a_slower_feed_supplies_the_source_and_holds_up_no_confirmation(feeds, desk, clock):
    event, _page = report(desk)
    origin, told = ago(1), len(told_staff())
    clock.shift(240)
    feeds.usgs(usgs(3.1, origin, (18, -66), name="far"))
    assert source() is None
    feeds.usgs(usgs(7.8, origin))
    assert source().magnitude == 7.8 and Event.objects.get().revision == event.revision
    assert len(told_staff()) == told and Event.objects.get().bulletin_due_at


def test_a_report_after_the_feed_raises_the_same_event_and_the_bulletin_joins_both(feeds, desk):
    feeds.usgs(usgs(7.8, ago(3)))
    event, _page = report(desk)
    assert (event.source, event.threat, event.located.magnitude) == (Source.FELT, "threatened", 7.8)
    assert arrive("threat", origin=ago(3)) == event == Event.objects.get()


def test_a_report_that_was_dismissed_does_not_keep_the_officer_asleep(feeds, desk, officer):
    felt, _page = report(desk)
    confirm(felt, "no_threat", officer, reason="It seemed slight")
    feeds.usgs(usgs(7.8, ago(1)))
    woke = Event.objects.get(source=Source.FEED)
    assert woke.alarm_urgent and arrive("threat", origin=ago(1)) == woke


def test_a_small_source_lowers_nothing_and_offers_the_statement(feeds, desk):
    feeds.usgs(usgs(4.6, ago(2), NEARBY))
    event, page = report(desk)
    assert (event.threat, event.located.magnitude) == ("threatened", 4.6) and "decide/?no_threat" in page
    assert desk.get(f"/events/{event.pk}/decide/?no_threat").context["selected"] == "no_threat"


def test_strong_shaking_is_not_put_down_to_a_small_earthquake_that_has_had_its_statement(feeds, desk, officer):
    feeds.usgs(usgs(4.6, ago(20), NEARBY))
    earlier = small.prepare(Earthquake.objects.get().pk, by=officer)
    arrivals.work_out(earlier)
    page = desk.get(earlier.get_absolute_url()).text
    assert "These are local times" in page and "The centre expects no threat" not in page
    confirm(earlier, "no_threat", officer, with_statement=True)
    event, page = report(desk)
    assert event.source == Source.FELT and event.located is None and "decide/?no_threat" not in page


def test_a_failing_feed_may_lack_the_main_shock_so_no_statement_is_offered(feeds, desk):
    feeds.usgs(usgs(4.6, ago(2), NEARBY))
    Feed.objects.filter(pk="usgs").update(fault="No answer came in time.")
    _event, page = report(desk)
    assert "a larger earthquake may be missing" in page and "decide/?no_threat" not in page


def test_typed_figures_yield_to_the_feeds_but_not_to_a_foreshock(feeds, desk):
    report(desk, **TYPED)
    feeds.usgs(usgs(5.5, ago(6), name="fore"))
    assert not source().feed
    feeds.usgs(usgs(7.6, ago(2)))
    assert (source().feed, source().magnitude) == ("USGS", 7.6)


def test_the_officers_correction_stands_until_the_centre_gives_the_epicentre(feeds, desk, signed_in, observer):
    feeds.usgs(usgs(6.0, ago(2), NEARBY))
    event, _page = report(desk)
    path = f"/events/{event.pk}/source/"
    assert signed_in(observer).post(path, TYPED).status_code == 403
    assert "from 1 to 10" in desk.post(path, TYPED | {"magnitude": "78"}).text
    desk.post(path, TYPED | {"magnitude": "6.2"})
    watching.sweep()
    assert (source().feed, source().latitude) == ("", 15.1)
    assert 'value="15.10°N 60.40°W"' in desk.get(path).text
    arrive("threat", origin=ago(2))
    assert "the centre has given it" in desk.post(path, TYPED, follow=True).text
    assert epicentres.of(Event.objects.get()).latitude == 15.0
