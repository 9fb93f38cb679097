"""The public pages besides the status page, as TWFP serves them and as the folder holds them."""

import shutil
from datetime import timedelta
from unittest import mock

import pytest
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext
from lxml import html

from contacts.models import Country, SafePlace, VulnerableArea
from logbook.models import Entry
from operations.readiness.check import State
from operations.readiness.public_pages import public_pages
from publish import files, folder, memory, optional_files, register, site
from publish.models import CapMessage, PublicStatement, SiteSettings
from publish.pages import archive, listed
from publish.statements.notices import notice
from publish.statements.recording import record_new
from sop.models import Decision
from sop.telling.announcements import Addressees, announce, take_down
from tests.publish.helpers import FEED, decided, rehearsal, status_page, warned
from tests.sop.helpers import arrive

pytestmark = pytest.mark.usefixtures("clock", "partners")
MARKUP, SETTINGS = '"><script>alert(1)</script>', "/set-up/public-site/"


@pytest.fixture
def sweep(settings, tmp_path):
    """Each of the public site's jobs runs once."""
    settings.TWFP_PUBLIC_DIR, settings.TWFP_PUBLIC_URL = tmp_path, "https://tsunami.example"
    writers = [site.Writer(), optional_files.Writer(), archive.Writer()]

    def run():
        record_new()
        memory.held.forget()
        for writer in writers:
            writer.keep_current()

    return run


def held(address):
    return folder.path_of(address).read_text()


def preview(address):
    return {
        tag.get("property"): tag.get("content") for tag in html.fromstring(held(address)).xpath("//meta[@property]")
    }


def newest():
    return PublicStatement.objects.last().get_absolute_url()


def test_safe_places_are_published_only_when_switched_on_and_stay_text(officer, areas):
    Country.objects.update(languages=["en", "es"])
    place = {"kind": "shelter", "name": MARKUP, "directions": "Up the hill", "translations": {"es": "Cuesta arriba"}}
    SafePlace.objects.create(zone=areas["Harbour"], **place)
    warned(officer, "evacuate_areas", area_ids=[areas["Harbour"].pk, areas["East bay"].pk])
    assert "Up the hill" not in status_page() and "leave East bay and Harbour now" in status_page()
    SiteSettings.objects.create(shows_zones=True)
    page = html.fromstring(status_page())
    harbour = page.get_element_by_id(f"zone-{areas['Harbour'].pk}").text_content()
    assert harbour == f"Harbour Tsunami warning Waves from 03:23.{MARKUP} Shelter Up the hill"
    assert "No alert" in page.get_element_by_id(f"zone-{areas['Unmapped village'].pk}").text_content()
    assert "Cuesta arriba" in status_page("/status/es/")


def test_hundreds_of_zones_go_on_further_pages_which_are_removed_with_them(sweep, officer, client):
    SiteSettings.objects.create(shows_zones=True)
    zones = VulnerableArea.objects.bulk_create(VulnerableArea(name=f"Baie {index:03} d'été") for index in range(300))
    crowded = [zones[7]] * 60
    SafePlace.objects.bulk_create(
        SafePlace(zone=zone, kind="refuge", name="Hôtel", directions="é'" * 100) for zone in [*zones, *crowded]
    )
    warned(officer, "evacuate_areas")
    sweep()
    links = html.fromstring(held("/status/")).xpath("//*[@id='zones']//a/@href")
    pages = [held(link) for link in links]
    assert max(len(page.encode()) for page in [held("/status/"), *pages]) < 20_000
    assert "".join(pages).count("<b>Hôtel</b>") == 360 and all("leave the listed areas now" in page for page in pages)
    assert client.get(f"/status/zones/{len(links) + 1}/").status_code == 404
    SiteSettings.objects.update(shows_zones=False)
    sweep()
    assert not folder.path_of(links[-1]).exists() and "Hôtel" not in held(links[0])


def test_an_all_clear_whose_zones_do_not_fit_is_not_offered_to_everyone(sweep, director):
    zones = VulnerableArea.objects.bulk_create(VulnerableArea(name=f"{index} " + "é" * 70) for index in range(150))
    decided(warned(director), "all_clear", director, zone_ids=[zone.pk for zone in zones[3:]])
    sweep()
    for address in ("/status/", newest()):
        [cleared] = html.fromstring(held(address)).xpath("//section[@class='all_clear']")
        assert "Do not go back until" in cleared.text_content() and "meant for you" not in cleared.text_content()


def test_a_statements_preview_carries_it_until_it_is_replaced(sweep, director, client):
    Country.objects.update(languages=["en", "fr"])
    event = warned(director, message=MARKUP)
    sweep()
    first = newest()
    tags = preview(first)
    assert (
        tags["og:title"] == "Tsunami warning for Barbados: leave all coasts now" and "03:23" in tags["og:description"]
    )
    assert tags["og:image"] == f"https://tsunami.example{first}card.png"
    assert folder.path_of(f"{first}card.png").read_bytes().startswith(b"\x89PNG")
    assert MARKUP in html.fromstring(held(first)).text_content() and MARKUP not in held(first)
    assert f'href="{first}en/"' in held("/status/")

    decided(event, "all_clear", director)
    sweep()
    tags = preview(first)
    assert tags["og:title"].startswith("Replaced: ") and "https://tsunami.example/status/" in tags["og:description"]
    assert "og:image" not in tags and not folder.path_of(f"{first}card.png").exists()
    assert "This message has been replaced. The danger may not be over." in held(first) and "evacuate_all" not in held(
        first
    )
    assert "Ce message a été remplacé." in held(f"{first}fr/") and client.get(first).text == held(first)
    past = html.fromstring(held("/status/past/")).xpath("//section//a/@href")
    assert past == [f"{newest()}en/", f"{first}en/"] and f'href="{first}en/"' in held(newest())


@pytest.mark.parametrize("then", ["a new threat", "a day"])
def test_an_all_clear_that_nothing_has_replaced_does_not_stand_for_ever(sweep, director, clock, then):
    decided(warned(director), "all_clear", director)
    sweep()
    assert preview(newest())["og:title"].startswith("All clear")
    clock.shift(timedelta(days=1) if then == "a day" else timedelta(minutes=1))
    if then == "a new threat":
        arrive("minor")
    sweep()
    assert preview(newest())["og:title"].startswith("Past message: ")


def test_a_message_that_was_taken_down_is_past(sweep, officer):
    message = announce("Sirens are being repaired.", Addressees(public=True), by=officer, key="1")
    sweep()
    assert "Sirens are being repaired." in preview(newest())["og:description"]
    take_down(message, officer)
    sweep()
    assert "Sirens" not in preview(newest())["og:description"] and "This is a past message." in held(newest())


def test_a_rehearsal_has_no_page_and_a_wrong_address_costs_no_query(
    sweep, officer, client, seconds, django_assert_num_queries
):
    decided(rehearsal("drill"), "evacuate_all", officer)
    sweep()
    slug = PublicStatement.objects.get().slug
    assert not folder.addresses(["status/s"]) and slug not in held("/status/past/")
    with django_assert_num_queries(0):
        assert client.get(f"/status/s/{slug}/").status_code == client.get("/status/s/x/card.png").status_code == 404


def test_a_restore_leaves_no_page_of_a_statement_that_it_undid(sweep, director):
    decided(warned(director), "all_clear", director)
    sweep()
    undone = newest()
    PublicStatement.objects.last().delete()
    sweep()
    assert not folder.path_of(undone).exists() and folder.path_of(newest()).exists()


def test_a_minutes_work_does_not_grow_with_the_past_and_a_lost_folder_is_filled_again(
    sweep, director, clock, monkeypatch, tmp_path
):
    monkeypatch.setattr(register, "NEWEST", 3)
    decided(warned(director), "all_clear", director)
    sweep()
    statement, message = PublicStatement.objects.last(), CapMessage.objects.last()
    clock.shift(timedelta(days=3))

    def work_after(more):
        for _ in range(more):
            statement.key = statement.slug = message.identifier = f"copy-{statement.pk}"
            statement.pk = message.pk = message.previous = None
            statement.save()
            message.save()
        for _ in range(more // archive.BATCH + 2):
            sweep()
        clock.shift(timedelta(minutes=1))
        with (
            CaptureQueriesContext(connection) as queries,
            mock.patch.object(folder, "path_of", wraps=folder.path_of) as files,
        ):
            sweep()
        return len(queries), files.call_count

    assert work_after(4) == work_after(25)
    before = folder.addresses()
    shutil.rmtree(tmp_path)
    work_after(0)
    sweep()
    assert folder.addresses() == before and len(folder.addresses(["cap/messages"])) == 31


@pytest.mark.parametrize(
    "part",
    [
        "publish.pages.zones.paged",
        "publish.pages.zones.rows",
        "publish.public_file.Draft.render",
        "publish.pages.statements.notice",
    ],
)
def test_a_failing_extra_never_stops_the_warning(sweep, officer, areas, client, part):
    sweep()
    warned(officer)
    with mock.patch(part, side_effect=ValueError):
        try:
            sweep()
        except ExceptionGroup:
            assert [check.state for check in public_pages()] == [State.WARNING]
    assert (
        "leave all coasts now" in held("/status/")
        and '"warning"' in held("/status/now.json")
        and "<entry>" in held(FEED)
    )
    assert not folder.path_of("/status/banner/").exists() or "leave all coasts now" in held("/status/banner/")


def test_a_failing_source_of_context_is_left_out(officer, monkeypatch):
    monkeypatch.setattr(files, "CONTEXT", [mock.Mock(side_effect=ValueError)])
    warned(officer)
    assert "leave all coasts now" in status_page()


def test_only_the_banner_may_be_framed_and_with_the_database_away_it_shows_no_calm(sweep, client, seconds):
    sweep()
    framed = {
        file
        for file in files.FILES
        if not file.count and "ancestors *" in client.get(file.address())["Content-Security-Policy"]
    }
    assert framed == {listed.BANNER} and "X-Frame-Options" not in client.get("/status/banner/")
    with mock.patch.object(Decision.objects, "values_list", side_effect=OperationalError):
        seconds.now += 31
        optional_files.Writer().keep_current()
    assert "status is not known" in held("/status/banner/") and "in force" not in held("/status/banner/")


@pytest.mark.parametrize("language", ["pap", "pt-br"])
def test_a_language_of_more_than_two_letters_has_every_page(sweep, officer, language):
    Country.objects.update(languages=["en", language])
    warned(officer)
    sweep()
    for address in (f"/status/{language}/", f"/status/{language}/banner/", f"{newest()}{language}/"):
        assert f'<html lang="{language}">' in held(address)
    Country.objects.update(languages=["en"])
    sweep()
    assert not [address for address in folder.addresses() if f"/{language}/" in address]


def test_the_director_switches_it_on_adds_local_words_and_tests_it(sweep, director, signed_in, areas):
    browser = signed_in(director)
    SafePlace.objects.create(zone=areas["Harbour"], kind="assembly", name="The green")
    assert "The green" in browser.get(f"{SETTINGS}preview/").text
    assert "not in the public folder" in browser.post(f"{SETTINGS}test/", follow=True).text
    assert [check.state for check in public_pages()] == [State.OFF]
    assert (
        '<iframe src="https://tsunami.example/status/en/banner/"'
        in html.fromstring(browser.get(SETTINGS).text).text_content()
    )

    typed = {"shows_zones": "on", "help_phone": "ask at the desk", "words_en": MARKUP}
    refused = browser.post(SETTINGS, typed).text
    assert "Enter one number" in refused and "alert(1)" in refused and not SiteSettings.objects.exists()
    browser.post(SETTINGS, typed | {"help_phone": "+1 (246) 555-0100"})
    sweep()
    visitors = html.fromstring(held("/status/visitors/"))
    assert MARKUP in visitors.text_content() and visitors.xpath("//a[@href='tel:+12465550100']")
    assert "The green" in held("/status/") and Entry.objects.filter(action="public_site.changed").exists()
    assert "Every public page was drawn" in browser.post(f"{SETTINGS}test/", follow=True).text
    [check] = public_pages()
    assert check.state == State.WARNING and "East bay" in check.finding and "Harbour" not in check.finding


def test_the_banner_says_where_whether_the_zones_are_few_or_many(sweep, officer):
    zones = [VulnerableArea.objects.create(name=f"Bay {number}").pk for number in range(5)]
    event = warned(officer, "clear_beaches", zone_ids=zones[:1])
    sweep()
    assert "Tsunami advisory for Bay 0: leave the water" in held("/status/banner/")
    decided(event, "evacuate_areas", officer, area_ids=zones[:4])
    sweep()
    assert "Bay 0, Bay 1, Bay 2, Bay 3" in held("/status/banner/")


def test_an_all_clear_by_stages_is_listed_and_its_last_stage_is_for_everyone(sweep, director, areas):
    harbour, bay = areas["Harbour"].pk, areas["East bay"].pk
    event = warned(director, "evacuate_areas", area_ids=[harbour, bay])
    for zone in (harbour, bay):
        sweep()
        decided(event, "all_clear", director, zone_ids=[zone])
    sweep()
    assert "All clear for Harbour only" in held("/status/past/")
    assert "All coasts and outlying islands" in held("/status/")
    assert notice(PublicStatement.objects.last(), "en", [harbour]).parts[0].zone_names == ()
