"""A form that was opened earlier never undoes what has been saved since."""

import pytest
from django.urls import reverse

from adaptation import checks
from adaptation.models import DetailsRequest
from contacts.models import Contact, Country, PartnerGroup, Role, Shift, Staff, VulnerableArea
from contacts.scripts import script_book
from dispatch import config
from inbound.forms import FORMS
from inbound.models import Route
from publish.models import PostChannel
from reports import editing
from reports.models import Report
from sop.protocol import procedures
from tests.conftest import make_staff
from tests.drills.helpers import plan
from tests.reports.conftest import answer, clock, finalise, hold, no_rendering  # noqa: F401
from tests.sop.pressing import shown
from tests.support.forms import OpenForm


@pytest.fixture
def two(director, signed_in):
    """two(address) is that page as two Directors have it open."""
    deputy = make_staff("deputy", Role.DIRECTOR)
    return lambda address: [OpenForm(signed_in(person), address) for person in (director, deputy)]


@pytest.fixture
def pages(director, officer, observer, partners, hold, tmp_path):  # noqa: F811
    """Each page that edits something: its address, and two of its fields with a new value for each."""
    event = hold()
    action = editing.add_improvement(event, by=director, action="Buy a radio", owner="Fire", due_on="2027-03-01")
    area, group = VulnerableArea.objects.create(name="Holetown"), PartnerGroup.objects.create(name="Hotels")
    shift = Shift.objects.create(primary=officer, starts="2027-03-01T08:00Z", ends="2027-03-01T20:00Z")
    route = Route.objects.create(kind="folder", **FORMS["folder"].defaults | {"address": str(tmp_path)})
    channel = PostChannel.objects.create(name="Ours", address="ntfy://127.0.0.1:9/alerts", language="en")
    drill, exercise = plan(director, minutes=600), plan(director, minutes=6000, scenario="leeward")
    step, report = procedures.current().steps["A"][0].key, f"/reports/{event.pk}"

    def at(name, *args):
        return reverse(name, args=args)

    return {
        "country": (at("contacts:country"), {"standing_order": "all"}, {"dmo_name": "DEM"}),
        "levels": (at("contacts:levels"), {"lead_time": "60"}, {"warning_en": "Red alert"}),
        "staff": (at("contacts:edit_staff", observer.pk), {"is_active": None}, {"title": "Sergeant"}),
        "shift": (at("contacts:edit_shift", shift.pk), {"ends": "2027-03-01T18:00"}, {"alternate": str(director.pk)}),
        "partner": (at("contacts:edit_partner", partners["fire"].pk), {"mobile": "+1 246-555-0177"}, {"radio": "12"}),
        "area": (at("contacts:edit_area", area.pk), {"devices": str(partners["siren"].pk)}, {"name": "West"}),
        "group": (at("contacts:edit_group", group.pk), {"members": str(partners["radio"].pk)}, {"name": "Inns"}),
        "script": (at("adaptation:script", "all_clear", "en"), {"short": "All clear."}, {"full": "It is over."}),
        "steps": (at("adaptation:steps", "A"), {f"minutes_{step}": "7"}, {f"text_{step}": "Read it."}),
        "checks": (at("adaptation:check_schedule"), {"confirm_every_days": "30"}, {"ask_to_confirm": "on"}),
        "focal point": (at("adaptation:focal_point"), {"address": "Bay Street"}, {"fax": "+1 246-555-0178"}),
        "ladder": (at("dispatch:ladder"), {"again": "75"}, {"call_at_once": None}),
        "route": (at("inbound:change", route.pk), {"name": "Satellite"}, {"expects_test": None}),
        "public channel": (at("posts:edit", channel.pk), {"name": "Alerts"}, {"takes_drills": "on"}),
        "by hand": (at("posts:settings"), {"places": "Facebook"}, {"is_on": "on"}),
        "monthly test": (at("inbound:schedule"), {"week": "2"}, {"at": "11:15"}),
        "drill": (at("drills:change", drill.uid), {"scheduled_at": "2027-06-01T09:00"}, {"surprise": "on"}),
        "figures": (at("drills:figures", exercise.uid), {"minutes": "50"}, {"metres": "2.5"}),
        "attachment H": (f"{report}/record/", {"comments": "Siren 2\nwas late."}, {"recorder_title": "Sergeant"}),
        "evaluation": (f"{report}/evaluation/", {"conclusions": "Good."}, {}),
        "action": (at("reports:change_improvement", action.pk), {"owner": "Police"}, {"due_on": "2027-04-01"}),
    }


def test_every_page_keeps_both_peoples_changes(pages, two):
    for name, (address, theirs, mine) in pages.items():
        first, second = two(address)
        second.save(**theirs)
        first.save(**mine)
        now = OpenForm(first.client, address)
        assert {field: now[field] or None for field in theirs | mine} == theirs | mine, name
        assert "someone else changed" in shown(now.page), name


def test_a_page_that_nobody_else_touched_says_nothing_of_others(pages, two):
    for name, (address, change, _other) in pages.items():
        form = two(address)[0]
        form.save(**change)
        assert "someone else" not in shown(form.client.get(address)), name


def test_a_clash_shows_their_value_and_keeps_mine_until_i_save_again(two):
    first, second = two(reverse("contacts:country"))
    second.save(standing_order="all", hold_off="60")
    again = first.refused(standing_order="authorities", dmo_name="DEM")
    assert "changed this to “Tell the authorities, and release" in again.errors["standing_order"][0]
    assert (again["standing_order"], again["dmo_name"], again["hold_off"]) == ("authorities", "DEM", "60")
    assert Country.current().standing_order == "all" and Country.current().dmo_name != "DEM"

    again.save()
    saved = Country.current()
    assert (saved.standing_order, saved.dmo_name, saved.hold_off) == ("authorities", "DEM", 60)


def test_a_change_made_while_an_error_was_being_mended_is_kept(two):
    first, second = two(reverse("contacts:country"))
    again = first.refused(hold_off="many")
    second.save(standing_order="all")
    again.save(hold_off="90")
    assert (Country.current().standing_order, Country.current().hold_off) == ("all", 90)


def test_ticks_of_both_people_are_kept(two, partners):
    group = PartnerGroup.objects.create(name="Hotels")
    group.members.set([partners["dmo"], partners["fire"]])
    first, second = two(reverse("contacts:edit_group", args=[group.pk]))
    second.save(members=[partners[key].pk for key in ("dmo", "fire", "radio")])
    first.save(members=[partners[key].pk for key in ("dmo", "cell")])
    assert set(group.members.all()) == {partners[key] for key in ("dmo", "radio", "cell")}


def test_a_tie_to_the_first_zone_survives_a_page_that_had_no_zones(two, partners):
    form = two(reverse("contacts:edit_partner", args=[partners["fire"].pk]))[0]
    area = VulnerableArea.objects.create(name="Holetown")
    partners["fire"].tied_areas.add(area)
    form.save(radio="12")
    assert list(partners["fire"].tied_areas.all()) == [area]


def test_an_earlier_wording_is_brought_back_but_not_over_a_newer_one(two):
    address = reverse("adaptation:script", args=["all_clear", "en"])
    original = script_book()["all_clear"]["en"]["short"]
    two(address)[0].save(short="All clear.")
    going_back, late = two(f"{address}?version=original")
    going_back.save()
    assert script_book()["all_clear"]["en"]["short"] == original
    two(address)[0].save(short="It is over.")
    assert "“It is over.”" in late.refused().errors["short"][0]


def test_words_typed_into_a_step_that_has_gone_are_given_back(two):
    two(reverse("adaptation:add_step", args=["A"]))[0].save(text="Ring the port.")
    key = next(step.key for step in procedures.current().steps["A"] if step.text == "Ring the port.")
    first, second = two(reverse("adaptation:steps", args=["A"]))
    second.save(**{f"remove_{key}": "on"})
    assert "“Ring both ports.”" in first.refused(**{f"text_{key}": "Ring both ports."}).errors["__all__"][0]


@pytest.mark.usefixtures("no_rendering")
def test_the_officers_entries_reach_the_final_report(hold, finalise, officer, director, signed_in):  # noqa: F811
    event = hold()
    for page, entry in [("record", "comments"), ("responsibilities", None)]:
        officers, directors = (
            OpenForm(signed_in(each), f"/reports/{event.pk}/{page}/") for each in (officer, director)
        )
        entry = entry or next(name for name in officers.fields if name.endswith("_agency"))
        officers.save(**{entry: f"The officer's {page}"})
        directors.save()
    finalise(event)
    final = Report.of(event).final_copy.html
    assert "officer&#x27;s record" in final and "officer&#x27;s responsibilities" in final


def test_a_partners_corrections_do_not_undo_the_directors(client, partners):
    asked = DetailsRequest.objects.create(
        contact=partners["fire"], token="link", sent_to=checks._addresses(partners["fire"])
    )
    form = OpenForm(client, reverse("adaptation:details", args=[asked.token]))
    Contact.objects.filter(pk=partners["fire"].pk).update(radio="VHF 12")
    form.save(name="Watch room", correct="")
    asked.refresh_from_db()
    assert list(asked.corrections) == ["name"]


@pytest.mark.parametrize("garbled", ["", "[1]", "{", '{"is_active": {"a": 1}}'])
def test_with_garbled_digests_nothing_is_undone(two, officer, garbled):
    first, second = two(reverse("contacts:edit_staff", args=[officer.pk]))
    second.save(is_active=None)
    assert "is_active" in first.refused(opened_with=garbled).errors
    assert not Staff.objects.get(pk=officer.pk).is_active


def test_a_program_that_posts_no_digests_saves_what_it_sends(two, officer):
    first, second = two(reverse("contacts:edit_staff", args=[officer.pk]))
    second.save(title="Sergeant")
    first.save(opened_with=None, title="Inspector")
    assert Staff.objects.get(pk=officer.pk).title == "Inspector"


def test_two_comments_are_both_kept(hold, officer, director, signed_in):  # noqa: F811
    event = hold()
    editing.amend(event, by=officer, comments="One officer was on duty.")
    first, second = (OpenForm(signed_in(each), f"/reports/{event.pk}/record/") for each in (officer, director))
    second.save(comments="One officer was on duty.\r\nThe siren was late.")
    first.refused(comments="One officer was on duty.\r\nThe fax jammed.").save()
    assert Report.of(event).comments == "One officer was on duty.\nThe siren was late.\n\nThe fax jammed."


def test_a_default_that_is_stored_as_a_fraction_is_no_change(two):
    first, second = two("/channels/twilio/")
    second.save(least_balance="50")
    first.save(sms_per_second="5")
    assert (config.entered().least_balance, config.entered().sms_per_second) == (50, 5)


def test_what_was_typed_for_a_record_that_has_gone_is_given_back(two):
    area = VulnerableArea.objects.create(name="Holetown")
    form = two(reverse("contacts:edit_area", args=[area.pk]))[0]
    area.delete()
    assert "someone removed what you were changing. You had typed:<West>" in shown(form.post(name="<West>"))


def test_a_page_that_is_reached_by_back_shows_what_is_stored_now(director, officer, page_for):
    page = page_for(director)
    page.goto(reverse("contacts:edit_staff", args=[officer.pk]))
    page.get_by_role("link", name="Log", exact=True).click()
    page.wait_for_url("**/log/")
    Staff.objects.filter(pk=officer.pk).update(is_active=False, role=Role.OBSERVER, language="es")
    page.go_back()
    page.get_by_label("Job title").fill("Sergeant")
    page.get_by_role("button", name="Save").click()
    page.get_by_text("Saved.").wait_for()
    assert Staff.objects.filter(title="Sergeant", is_active=False, role=Role.OBSERVER, language="es").exists()


def test_back_after_changing_the_territory_does_not_bring_the_old_time_zone_back(director, page_for):
    page = page_for(director)
    page.goto(reverse("contacts:country"))
    page.locator("[name=code]").select_option("DO")
    page.get_by_role("button", name="Save").click()
    page.get_by_text("Messages now say").wait_for()
    page.go_back()
    assert page.locator("[name=time_zone]").input_value() == "America/Santo_Domingo"
