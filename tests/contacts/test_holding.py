"""Alarms follow whoever has accepted the duty, and never go to nobody."""

from datetime import UTC, datetime, timedelta

import pytest

from contacts import holding, roster
from contacts.models import Acceptance, Role, Shift, Staff
from tests.conftest import make_staff


def at(hours):
    return datetime(2047, 3, 1, tzinfo=UTC) + timedelta(hours=hours)


@pytest.fixture(autouse=True)
def staff(director):
    """The night shift runs to 08:00 and the day shift to 16:00. Then there is a gap."""
    names = ("night", "day", "alternate", "spare")
    made = {name: make_staff(name, Role.OFFICER, mobile=f"+1246555017{place}") for place, name in enumerate(names)}
    for name, starts in (("night", 0), ("day", 8)):
        Shift.objects.create(starts=at(starts), ends=at(starts + 8), primary=made[name], alternate=made["alternate"])
    return made


def accept(name, hours):
    Acceptance.objects.create(officer=Staff.objects.get(username=name), at=at(hours))


def order(hours):
    return " > ".join("+".join(person.username for person in group) for group in roster.call_order(at(hours)))


def test_with_no_hand_over_the_roster_rules():
    assert [order(7), order(8)] == ["night > alternate > director", "day > alternate > director"]
    assert order(17) == "alternate+day+night+spare > director"


def test_accepting_early_lasts_to_the_end_of_ones_own_shift():
    accept("day", 7.5)
    assert order(7.6) == "day > night > alternate > director"
    assert order(8) == order(15.9) == "day > alternate > director"
    assert holding.current(at(8)).due_at == at(16)


def test_both_are_rung_from_the_start_of_a_shift_until_it_is_accepted():
    accept("night", 0.1)
    assert order(8) == "night+day > alternate > director" and holding.current(at(8)).is_due
    accept("day", 8.5)
    assert order(8.5) == "day > alternate > director" and not holding.current(at(8.5)).is_due


def test_in_a_gap_after_the_holders_shift_every_officer_is_rung_with_them():
    accept("day", 8)
    assert order(16) == "day+alternate+night+spare > director"


@pytest.mark.parametrize(
    ("name", "before", "after"),
    [
        ("spare", "spare > night > alternate > director", "spare+day > alternate > director"),
        ("alternate", "alternate > night > director", "alternate+day > director"),
        ("director", "director > night > alternate", "director+day > alternate"),
    ],
)
def test_a_stand_in_leads_until_the_next_shift_and_nobody_is_listed_twice(name, before, after):
    accept(name, 2)
    assert (order(7), order(8)) == (before, after)


def test_an_old_acceptance_lapses(staff):
    Shift.objects.create(starts=at(16), ends=at(100), primary=staff["day"])
    accept("spare", 2)
    assert (order(19.9), order(20), order(90)) == ("spare+day > director", "day > director", "day > director")


def test_with_no_roster_an_acceptance_leads_for_twelve_hours():
    Shift.objects.all().delete()
    accept("spare", 0)
    assert order(11.9) == "spare > alternate+day+night > director"
    assert order(12) == "spare+alternate+day+night > director"


def test_a_run_of_ones_own_shifts_needs_one_acceptance(staff):
    Shift.objects.create(starts=at(16), ends=at(100), primary=staff["day"])
    accept("day", 8)
    assert holding.current(at(99)).due_at == at(100)


def test_a_second_desk_relieves_nobody_but_a_shift_added_later_does(staff):
    Shift.objects.create(starts=at(8), ends=at(16), primary=staff["spare"])
    accept("day", 7.9)
    assert order(9) == "day > spare > alternate > director"
    Shift.objects.create(starts=at(12), ends=at(20), primary=staff["night"])
    assert order(12) == "day+night+spare > alternate > director"


@pytest.mark.parametrize("change", [{"is_active": False}, {"role": Role.OBSERVER}])
def test_a_holder_who_can_no_longer_act_gives_way_to_the_roster_and_not_to_an_earlier_holder(change):
    accept("alternate", 1)
    accept("spare", 2)
    assert roster.duty_staff(at(3)) == [Staff.objects.get(username="spare")]
    Staff.objects.filter(username="spare").update(**change)
    assert order(3) == "night > alternate > director"


def test_a_holder_with_no_number_is_not_rung_alone():
    Staff.objects.filter(username="spare").update(mobile="")
    accept("spare", 2)
    assert order(3) == "spare+night > alternate > director"
