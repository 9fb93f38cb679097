import pytest

from contacts.models import Country
from dispatch.models import Release
from hazard.models import Earthquake
from sop.locking import Refused
from sop.models import Event, Source
from sop.tracking import events, nation
from tests.hazard.quakes.services import NEARBY, ago, usgs
from tests.hazard.quakes.test_waking import told_staff, woken
from tests.sop.helpers import arrive, confirm, releases, words


@pytest.fixture
def origin(clock):
    return ago(6)


@pytest.fixture
def path(feeds, origin):
    feeds.usgs(usgs(4.2, origin, NEARBY, place="50 km ENE of Bridgetown"))
    return f"/earthquakes/{Earthquake.objects.get().pk}/statement/"


@pytest.fixture
def event(path, desk):
    desk.post(path)
    return Event.objects.get()


def test_the_console_offers_it_and_nothing_happens_by_itself(path, desk, signed_in, observer):
    assert "was probably felt here" in (page := desk.get("/").text) and path in page
    assert signed_in(observer).post(path).status_code == 403 and desk.get(path).status_code == 405
    assert not Event.objects.exists() and not Release.objects.exists()


def test_the_officer_releases_it_through_the_usual_confirmation(path, desk):
    desk.post(path)
    page = desk.post(path, follow=True)
    event = Event.objects.get()
    assert page.redirect_chain == [(f"/events/{event.pk}/decide/", 302)] and not releases(event) and not woken()
    assert page.context["options"][0]["order"].with_statement
    confirm(event, "no_threat", event.taken_by, with_statement=True)
    sentence = "No tsunami is expected from the earthquake of magnitude 4.2 at 02:58 (50 km ENE of Bridgetown; USGS)."
    for partner in ("Police Force", "National radio"):
        said = words(releases(event)[0], partner).full
        assert sentence in said and "bulletin" not in said
    assert sentence in desk.get("/status/").text


def test_it_is_neither_offered_nor_released_while_a_threat_stands(path, event, desk, officer):
    arrive("minor", trusted=False)
    for action in ("no_threat", "inform"):
        with pytest.raises(Refused, match="threat stands"):
            confirm(event, action, officer)
    events.close(event, by=officer, reason="Not now")
    assert path not in desk.get("/earthquakes/").text
    assert "threat stands" in desk.post(path, follow=True).text and not releases(event)


@pytest.mark.parametrize(
    "quake", [lambda: usgs(6.2, ago(3)), lambda: usgs(None, ago(3)), lambda: usgs(4.8, ago(400), NEARBY)]
)
def test_there_is_none_for_one_that_may_get_a_bulletin_or_is_long_past(feeds, desk, quake):
    feeds.usgs(quake())
    assert "no ready statement" in desk.post(f"/earthquakes/{Earthquake.objects.get().pk}/statement/", follow=True).text
    assert not Event.objects.exists()


def test_revised_up_before_its_release_it_becomes_a_doubt(event, feeds, origin):
    feeds.usgs(usgs(7.4, origin, NEARBY))
    now = Event.objects.get()
    assert (now.source, now.sop, now.threat, woken()) == (Source.FEED, "A", "undetermined", 1)
    assert now.revision > event.revision


def test_revised_up_after_its_release_the_officer_is_woken_and_its_words_stay(event, feeds, origin, officer, desk):
    confirm(event, "no_threat", officer, with_statement=True)
    before = len(told_staff())
    feeds.usgs(usgs(7.4, origin, NEARBY))
    assert woken() == 1 and len(told_staff()) == before + 1 and "magnitude 4.2" in desk.get("/status/").text
    assert "no longer counts as small" in desk.get(event.get_absolute_url()).text


def test_the_centres_threat_overrules_it(event, origin, officer, feeds):
    confirm(event, "no_threat", officer, with_statement=True)
    assert arrive("threat", origin=origin).threat == "threatened"
    assert not nation.national(Country.current()).statements
