"""What a partner's page offers, stores and says."""

import pytest
from django.test import Client

from bulletins.model import Mode
from contacts.models import Contact, VulnerableArea
from dispatch.chasing import relaying, unseen
from dispatch.chasing.reporting import MOST_REPORTS, ReportError, report
from dispatch.console import board
from dispatch.console.partner_reports import of_topics, standing
from dispatch.models import Asks, PartnerReport, Release
from dispatch.releasing.holds import hold_rehearsals
from logbook.models import Entry
from tests.dispatch.conftest import row, send, warn
from tests.dispatch.conftest import words as read
from tests.dispatch.reporting import buttons, post, tap
from tests.sop.helpers import arrive, confirm, words

pytestmark = pytest.mark.usefixtures("desk")
HELP, SHELTER = "Need help", "Shelter open"


@pytest.fixture
def event():
    return arrive("threat")


@pytest.fixture
def links(event, areas, partners, director):
    made = confirm(event, "evacuate_all", director, reason="Agreed").release
    return {name: row(made, partner) for name, partner in partners.items()}


def holding(event, partner):
    return [each.summary for each in standing([event.topic]).get(partner.pk, [])]


def test_each_partner_is_offered_what_fits_who_they_are(links):
    zones = ["Zone cleared (Harbour)", "Zone cleared (North Bay)"]
    assert {name: list(buttons(link)) for name, link in links.items()} == {
        "dmo": [*zones, SHELTER, HELP],
        "police": [*zones, HELP],
        "fire": [*zones, HELP],
        "defence": [*zones, SHELTER, HELP],
        "coast_guard": [HELP],
        "siren": ["Siren sounded", "Siren failed", HELP],
        "radio": ["Broadcast on air", HELP],
        "cell": ["Broadcast on air", HELP],
    }


def test_only_their_own_zones_that_are_under_the_order_can_be_cleared(event, areas, partners, director):
    harbour, bay = areas
    cays = VulnerableArea.objects.create(name="Cays")
    partners["fire"].zones.set([harbour, bay])
    made = confirm(event, "evacuate_areas", director, area_ids=[harbour.pk, cays.pk], reason="Agreed").release
    assert list(buttons(row(made, partners["fire"]))) == ["Zone cleared (Harbour)", HELP]
    refused = post(row(made, partners["fire"]).path, report=f"zone_cleared:{cays.pk}", note="All out")
    assert refused.status_code == 400 and "does not fit this message" in read(refused)
    assert holding(event, partners["fire"]) == ["All out"]


@pytest.mark.parametrize(
    "message", [{"mode": Mode.TEST}, {"purpose": "all_clear"}, {"asks": Asks.READINESS}, {"urgent": False}], ids=str
)
def test_a_message_that_orders_nothing_offers_no_zone_and_no_siren(partners, message):
    made = warn(partners["police"], partners["siren"], **message)
    assert [list(buttons(each)) for each in made.notifications.all()] == [[HELP], [HELP]]


def test_an_update_offers_what_the_order_did_and_staff_are_offered_nothing(event, links, partners, director, officer):
    update = confirm(event, "update", director).release
    assert list(buttons(row(update, partners["dmo"]))) == list(buttons(links["dmo"]))
    assert buttons(officer.notifications.get()) == {}


def test_a_tap_acknowledges_is_logged_and_is_shown_back_and_a_second_stores_nothing(event, links, partners):
    before = board.stamp(event.topic)
    for _ in range(2):
        page = post(links["siren"].path, report="siren_sounded", name="Keeper")
    assert page.redirect_chain == [(f"{links['siren'].path}#reports", 303)] and not page.cookies
    assert "Received at 03:04:00. Siren sounded" in read(page)
    links["siren"].refresh_from_db()
    assert (links["siren"].acknowledged_via, links["siren"].acknowledged_by) == ("link", "Keeper")
    assert len(of_topics([event.topic])) == 1 and board.stamp(event.topic) != before
    assert Entry.objects.get(action="partner.reported").summary == "Harbour siren reports: Siren sounded"


@pytest.mark.parametrize(
    ("name", "taps", "left"),
    [
        ("siren", ["Siren failed", "Siren sounded"], ["Siren sounded"]),
        ("siren", ["Siren sounded", "Siren failed", "Siren sounded"], ["Siren sounded"]),
        ("radio", ["Broadcast on air", "Not on air"], ["Not on air"]),
        ("radio", [HELP, "Broadcast on air", "Help no longer needed"], ["Broadcast on air"]),
        ("dmo", [SHELTER, "Shelter closed"], []),
        (
            "police",
            ["Zone cleared (Harbour)", "Zone cleared (North Bay)", "Zone not cleared (Harbour)"],
            ["Zone not cleared (Harbour)", "Zone cleared (North Bay)"],
        ),
    ],
)
def test_a_change_of_mind_replaces_the_report_and_both_are_kept(event, links, partners, name, taps, left):
    for label in taps:
        tap(links[name], label)
    assert holding(event, partners[name]) == left
    assert len(of_topics([event.topic])) == len(taps)


def test_a_new_count_replaces_that_shelters_own_even_after_the_all_clear(event, links, areas, partners, director):
    tap(links["dmo"], SHELTER, count="40", shelter=areas[0].pk)
    tap(links["dmo"], SHELTER, count="1", shelter=areas[1].pk)
    confirm(event, "all_clear", director, reason="Agreed")
    post(links["dmo"].path, count=" 120 ", shelter=areas[0].pk)  # by the keyboard's Go
    assert holding(event, partners["dmo"]) == [
        "Shelter open, 120 people (Harbour)",
        "Shelter open, 1 person (North Bay)",
    ]
    assert SHELTER in buttons(links["dmo"]) and SHELTER not in buttons(links["defence"])


@pytest.mark.parametrize("count", ["-1", "1.5", "many", "100001", "9" * 250, "²", "<b>"])
def test_a_bad_count_is_refused_and_kept_and_does_not_hold_up_a_call_for_help(event, links, partners, count):
    page = tap(links["dmo"], HELP, count=count, note="Roof down")
    assert page.status_code == 400 and "The shelter was not reported. Give the number of people in digits" in read(page)
    assert f'value="{count}"'.replace("<b>", "&lt;b&gt;") in page.text
    assert holding(event, partners["dmo"]) == ["Need help: Roof down"]


def test_a_full_link_says_so_and_still_takes_a_call_for_help(event, links, partners, officer):
    for count in range(MOST_REPORTS):
        report(links["dmo"], "shelter_open", count=count)
    assert "A link takes 60 reports, and this one is full" in read(tap(links["dmo"], "Zone cleared (Harbour)"))
    assert tap(links["dmo"], HELP).status_code == 200
    assert tap(links["dmo"], "Still need help", note="Other words").status_code == 400
    report(links["dmo"], "shelter_open", count=500, by=officer)
    assert holding(event, partners["dmo"]) == ["Shelter open, 500 people", "Other words", HELP]


def test_an_officers_entry_is_seen_already_and_its_words_are_not_shown_to_the_partner(links, officer):
    entered = report(links["police"], "need_help", text="Sounded drunk", by=officer, via="telephone")
    assert entered.seen_by == officer and links["police"].acknowledged_via == "telephone"
    assert "drunk" not in read(tap(links["police"], "Still need help", note="Two hurt"))
    for kind, more in [("sunk", {}), ("note", {}), ("on_air", {"count": 3}), ("shelter_open", {"count": -1})]:
        with pytest.raises(ReportError):
            report(links["police"], kind, by=officer, **more)


def test_partners_who_share_a_number_each_report_from_the_one_page(partners, twilio):
    other = Contact.objects.create(attachment="C", organisation="Bay siren", mobile=partners["siren"].mobile)
    link = row(made := send(partners["siren"], other), partners["siren"])
    assert f'name="{row(made, other).pk}-report"' in Client().get(link.path).text
    post(link.path, **{f"{row(made, other).pk}-report": "siren_failed"})
    assert str(PartnerReport.objects.get()) == "Bay siren: Siren failed"


def test_a_suspended_drill_offers_nothing_but_drops_no_call_for_help(partners):
    link = row(warn(partners["siren"], mode=Mode.DRILL), partners["siren"])
    hold_rehearsals("event:99")
    assert buttons(link) == {}
    assert "Telephone or radio as well" in read(post(link.path, report="need_help"))


def test_a_report_outlives_its_zone(event, links, areas, partners):
    tap(links["police"], "Zone cleared (Harbour)")
    areas[0].delete()
    assert holding(event, partners["police"]) == ["Zone cleared (Harbour)"]
    assert list(buttons(links["police"])) == ["Zone cleared (North Bay)", HELP]


@pytest.mark.parametrize(("kind", "text"), [("note", "Ship cannot leave"), ("off_air", ""), ("not_cleared", "")])
def test_an_open_events_notes_and_setbacks_wait_in_a_silent_strip(signed_in, officer, kind, text):
    release = confirm(arrive("threat"), "evacuate_all", officer).release
    said = report(words(release, "Police Force"), kind, text=text)
    relaying.tell_due()
    page = signed_in(officer).get("/").text
    assert 'id="partner-report"' in page and 'data-sound="help"' not in page
    assert not Release.objects.filter(purpose=unseen.PURPOSE).exists()
    unseen.see([said.pk], by=officer)
    page = signed_in(officer).get("/").text
    assert 'id="partner-report"' not in page
    assert kind == "note" or f'<span class="said">{said.headline}' in page


def test_ending_and_closing_list_a_call_for_help_until_it_is_taken_back(signed_in, officer, director):
    event = arrive("threat")
    police = words(confirm(event, "evacuate_all", officer).release, "Police Force")
    unseen.see([report(police, "need_help", text="Bus overturned").pk], by=officer)
    assert "Bus overturned" in signed_in(director).get(f"/events/{event.pk}/all-clear/").text
    confirm(event, "all_clear", director, reason="Calm")
    assert "Bus overturned" in signed_in(officer).get(f"/events/{event.pk}/close/").text
    report(police, "help_over")
    assert "Bus overturned" not in signed_in(officer).get(f"/events/{event.pk}/close/").text
