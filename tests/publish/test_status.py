import gzip
import http.client
import re
from datetime import timedelta
from unittest import mock

import pytest
from django.db import OperationalError
from lxml import etree

from contacts.models import Contact, Country, ScriptVersion, VulnerableArea
from publish import memory
from sop.models import Decision, Event
from sop.tracking import events
from tests.publish.helpers import ATOM, EXERCISE_FEED, FEED, decided, published, rehearsal, status_page, warned
from tests.sop.helpers import arrive
from tests.support.processes import wait_for

pytestmark = pytest.mark.usefixtures("clock", "partners")
QUIET = "No tsunami alert is in force"


def test_it_says_what_is_in_force_where_what_to_do_and_when(officer, areas):
    assert QUIET in status_page()
    warned(officer, "evacuate_areas", area_ids=[areas["Harbour"].pk])
    page = status_page()
    assert "Tsunami warning for Barbados: leave Harbour now" in page and QUIET not in page
    assert "<li>Harbour</li>" in page and "East bay" not in page
    assert "Go inland or to high ground" in page and "03:23 local time" in page
    assert "03:04, 4 March 2027 (07:04 UTC)" in page


def test_it_shows_no_contact_no_staff_and_no_forecast(officer):
    warned(officer)
    page = status_page()
    private = [value for row in Contact.objects.values_list("organisation", "mobile") for value in row]
    assert [word for word in [*private, officer.name, "private reason", "3 m", "/a/"] if word in page] == []


def test_a_bulletin_or_a_stand_by_publishes_nothing_if_the_director_has_switched_the_notice_off(officer):
    Country.objects.update(shows_assessing=False)
    quiet = status_page()
    decided(arrive("threat"), "stand_by", officer)
    assert status_page() == quiet


def test_an_alert_stays_until_it_is_ended_even_if_its_cap_has_expired(director, clock):
    event = warned(director)
    clock.shift(timedelta(days=3))
    assert "leave all coasts now" in status_page()
    decided(event, "all_clear", director)
    events.close(event, by=director)
    assert "You may go back" in status_page() and "leave all coasts" not in status_page()
    clock.shift(timedelta(hours=12))
    assert QUIET in status_page()


def test_an_ending_is_never_shown_beside_an_alert(officer):
    minor, major = warned(officer, "clear_beaches", "minor"), warned(officer)
    assert re.findall(r'<section class="(\w+)"', status_page()) == ["evacuate_all", "clear_beaches"]
    decided(major, "retraction", officer)
    assert re.findall(r'<section class="(\w+)"', status_page()) == ["clear_beaches"]
    events.close(major, by=officer)
    decided(minor, "retraction", officer)
    assert "False alarm" in status_page()


@pytest.mark.parametrize(("notice", "section"), [(True, "assessing"), (False, "guarded")])
def test_an_all_clear_is_plain_only_while_no_other_threat_stands(director, notice, section):
    Country.objects.update(shows_assessing=notice)
    event, other = warned(director), arrive("minor")
    decided(event, "all_clear", director)
    assert f'<section class="{section}">' in status_page() and "go back" not in status_page()
    decided(other, "no_threat", director)
    assert '<section class="all_clear">' in status_page()


def test_the_all_clear_goes_when_the_same_event_threatens_again(director):
    event = warned(director, sample="first")
    decided(event, "all_clear", director)
    assert arrive("threat") == event
    assert "All clear" not in status_page()


@pytest.mark.parametrize("mode", ["exercise", "drill", "practice"])
def test_a_rehearsal_is_never_shown_as_real(officer, mode):
    decided(rehearsal(mode), "evacuate_all", officer)
    page = status_page()
    assert QUIET in page and "leave all" not in page.lower()
    assert (f"begins with {mode.upper()} is not a real alert" in page) == (mode != "practice")
    arrive("minor")
    assert "not a real alert" not in status_page()


def test_each_of_the_countrys_languages_has_a_page(director, client):
    Country.objects.update(languages=["es", "en"])
    ScriptVersion.objects.create(key="F", language="es", short="Salga", full="Salga de {country}.", created_by=director)
    warned(director)
    main = status_page()
    assert '<html lang="es">' in main and "Salga de Barbados." in main and 'href="/status/en/"' in main
    assert "Go inland" in status_page("/status/en/")
    assert client.get("/status/fr/").status_code == 404


def test_it_stays_under_30_kb_however_many_areas_there_are(officer, client):
    VulnerableArea.objects.bulk_create(VulnerableArea(name=f"{index} <b>" + "é" * 100) for index in range(400))
    warned(officer, "evacuate_areas")
    page = status_page()
    assets = [client.get(address).content for address in ("/status/style.css", "/status/age.js")]
    assert len(page.encode()) + len(b"".join(assets)) < 30_000
    left_out = int(re.search(r"(\d+) more areas do not fit", page)[1])
    assert page.count("<li>") + left_out == 400 and "<b>" not in page


@pytest.mark.parametrize("path", ["/status/", FEED, EXERCISE_FEED])
def test_it_can_be_cached_and_sets_no_cookie(path, officer, signed_in):
    client = signed_in(officer)
    response = client.get(path)
    assert response["Cache-Control"] == "public, max-age=10" and response["Vary"] == "Accept-Encoding"
    assert not response.cookies and "default-src" in response["Content-Security-Policy"]
    assert client.get(path, headers={"If-None-Match": response["ETag"]}).status_code == 304
    assert gzip.decompress(client.get(path, headers={"Accept-Encoding": "gzip"}).content) == response.content
    assert client.post(path).status_code == 405


def test_a_crowd_costs_no_query_even_when_signed_in_or_lost(officer, signed_in, seconds, django_assert_num_queries):
    warned(officer)
    [alert], client = published(), signed_in(officer)
    paths = ["/status/", "/status/en/?x=1", "/status/style.css", FEED, f"/cap/messages/{alert['identifier']}.xml"]
    with django_assert_num_queries(0):
        assert {client.get(path).status_code for path in paths * 3} == {200}
        assert client.get("/status/", headers={"Host": "alert.example.org"}).status_code == 200
        assert client.get("/cap/messages/unknown.xml").status_code == 404


def test_a_decision_in_another_process_shows_within_a_second(officer, client, seconds):
    before = client.get("/status/")
    with mock.patch.object(memory, "held", memory.Memory()):
        warned(officer)
    assert QUIET in client.get("/status/").text
    seconds.now += 1
    assert "leave all coasts now" in client.get("/status/", headers={"If-None-Match": before["ETag"]}).text


def test_with_the_database_away_the_last_position_is_served_and_then_marked_as_old(officer, client, seconds):
    warned(officer)
    status_page()
    with mock.patch.object(Decision.objects, "values_list", side_effect=OperationalError):
        seconds.now += 5
        assert "cannot be brought up to date" not in client.get("/status/").text
        seconds.now += 30
        page = client.get("/status/").text
        assert "cannot be brought up to date" in page and "leave all coasts now" in page
        assert client.get(FEED).status_code == 503
    seconds.now += 1
    assert "cannot be brought up to date" not in client.get("/status/").text


def test_a_page_that_is_known_to_be_behind_never_says_that_no_alert_is_in_force(officer, client):
    status_page()
    warned(officer)
    with mock.patch("publish.status.position", side_effect=ValueError):
        page = client.get("/status/").text
    assert QUIET not in page and "cannot be brought up to date" in page


def test_the_feed_is_atom_with_absolute_links_and_drops_what_is_two_days_old(officer, client, clock):
    decided(warned(officer), "retraction", officer)
    response = client.get(FEED, headers={"Host": "localhost:8123"})
    feed = etree.fromstring(response.content)
    assert response["Content-Type"] == "application/atom+xml; charset=utf-8"
    for element in (feed, *feed.findall(f"{ATOM}entry")):
        assert all(element.findtext(ATOM + name) for name in ("id", "title", "updated"))
        assert element.find(f"{ATOM}link").get("href").startswith("http://localhost:8123/cap/")
    assert feed.findtext(f"{ATOM}entry/{ATOM}title").startswith("False alarm")
    first = Event.objects.get().cap_messages.first().get_absolute_url()

    clock.shift(timedelta(hours=49))
    assert published() == []
    assert client.get(first)["Content-Type"] == "application/cap+xml; charset=utf-8"


@pytest.mark.slow
def test_the_real_server_hangs_up_on_each_reader_and_says_when_it_is_not_set_up(installation):
    def get(path):
        connection = http.client.HTTPConnection("127.0.0.1", installation.port, timeout=60)
        connection.request("GET", path)
        response = connection.getresponse()
        return response.status, response.getheader("Connection"), response.read().decode()

    installation.migrated().serve()
    assert get("/status/")[0] == 503
    installation.setup()
    wait_for((installation.home / "public/status/index.html").exists, "the public site")
    status, connection, page = get("/status/")
    assert (status, connection) == (200, "close") and QUIET in page
