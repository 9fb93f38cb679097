from datetime import timedelta

import pytest
import time_machine
from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone

from accounts import sessions, throttle
from accounts.models import Attempt
from logbook.models import Entry
from tests.accounts.helpers import is_signed_in, sign_in, writes
from tests.conftest import PASSWORD


def logged():
    return list(Entry.objects.values_list("action", "actor"))


def test_signing_in_and_out_and_failing_are_logged(client, officer):
    assert "The user name or the password is wrong." in sign_in(client, "officer", "wrong").text
    assert sign_in(client, "Officer").url == "/"
    assert is_signed_in(client)
    client.post("/sign-out/")
    assert not is_signed_in(client)
    assert logged() == [
        ("account.sign_in_failed", ""),
        ("account.signed_in", "Duty officer"),
        ("account.signed_out", "Duty officer"),
    ]


def test_a_password_typed_as_the_name_is_not_logged(client, officer):
    sign_in(client, PASSWORD, "officer")
    assert PASSWORD not in str(Entry.objects.values().get())


def test_a_switched_off_account_is_shut_out_at_once(officer, signed_in):
    client = signed_in(officer)
    officer.is_active = False
    officer.save()
    assert not is_signed_in(client)
    assert sign_in(client, "officer").status_code == 200


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [("/log/?q=a", "/log/?q=a"), ("//example.org/", "/"), ("https://example.org/", "/"), ("/\\example.org", "/")],
)
def test_signing_in_leads_only_to_our_own_pages(client, officer, wanted, reached):
    assert sign_in(client, "officer", query_params={"next": wanted}).url == reached


def test_guessing_is_stopped_for_a_quarter_of_an_hour(client, officer):
    assert [sign_in(client, "officer", "guess").status_code for _ in range(6)] == [200] * 5 + [429]
    refusal = sign_in(client, "OFFICER")
    assert refusal.status_code == 429
    assert "too many failed tries" in refusal.text
    assert writes(lambda: sign_in(client, "officer", "guess")) == []
    assert Entry.objects.filter(action="account.throttled").count() == 1
    with time_machine.travel(timezone.now() + timedelta(minutes=16)):
        assert sign_in(client, "officer").status_code == 302
        throttle.forget_old()
        assert not Attempt.objects.exists()


def test_a_stranger_at_another_address_does_not_lock_out_a_new_browser(officer):
    for _ in range(60):
        sign_in(Client(REMOTE_ADDR="192.0.2.1"), "officer", "guess")
    assert sign_in(Client(), "officer").status_code == 302


def test_no_stranger_locks_out_the_duty_desk_even_at_the_same_address(officer, director):
    desk = Client()
    sign_in(desk, "director")
    desk.post("/sign-out/")
    for number in range(40):
        sign_in(Client(), f"name{number}", "guess")
    for number in range(60):
        sign_in(Client(REMOTE_ADDR=f"192.0.2.{number}"), "officer", "guess")
    assert sign_in(Client(), "director").status_code == 429
    assert sign_in(Client(REMOTE_ADDR="198.51.100.1"), "officer").status_code == 429
    assert sign_in(desk, "officer").status_code == 302


def test_an_ipv6_subscriber_counts_as_one_address(officer):
    tries = [sign_in(Client(REMOTE_ADDR=f"2001:db8::{n}"), "officer", "guess").status_code for n in range(1, 7)]
    assert tries[-1] == 429


def test_a_forged_cookie_makes_no_browser_known(client, officer):
    client.cookies["sessionid_known"] = str(officer.pk)
    assert [sign_in(client, "officer", "guess").status_code for _ in range(6)][-1] == 429


def test_a_colleague_gets_ten_guesses_in_all_and_locks_out_nobody(officer, observer):
    desk, first, second = Client(), Client(), Client()
    for client, name in ((desk, "officer"), (desk, "observer"), (first, "observer"), (second, "observer")):
        sign_in(client, name)
    assert [sign_in(first, "officer", "guess").status_code for _ in range(11)] == [200] * 10 + [429]
    assert sign_in(second, "officer", "guess").status_code == 429
    assert sign_in(desk, "officer").status_code == 302


def test_an_open_console_stays_signed_in_and_an_idle_browser_does_not(officer, signed_in):
    console, idle = signed_in(officer), signed_in(officer)
    with time_machine.travel(timezone.now()) as clock:
        for _ in range(20):
            clock.shift(timedelta(hours=20))
            response = console.get("/account/")
            assert response.status_code == 200
            assert response.cookies["sessionid"]["max-age"] == 24 * 3600
        assert not is_signed_in(idle)
        sessions.clear_expired()
        assert Session.objects.count() == 1


def test_polling_writes_nothing_and_is_not_cached(officer, signed_in):
    console = signed_in(officer)
    assert writes(lambda: [console.get("/account/") for _ in range(3)]) == []
    assert console.get("/account/")["Cache-Control"] == "no-store"


def test_changing_the_password_signs_out_only_the_other_browsers(officer, signed_in):
    here, there = signed_in(officer), signed_in(officer)
    new = {"new_password1": "tide gauge nine", "new_password2": "tide gauge nine"}
    assert "That is not your password." in here.post("/account/password/", new | {"old_password": "no"}).text
    here.post("/account/password/", new | {"old_password": PASSWORD})
    assert (is_signed_in(here), is_signed_in(there)) == (True, False)
    assert sign_in(there, "officer", "tide gauge nine").status_code == 302


def test_own_details_are_saved_and_nothing_else(observer, signed_in):
    client = signed_in(observer)
    assert client.post("/account/", {"mobile": "call me"}).context["form"].errors.keys() == {"mobile"}
    client.post("/account/", {"mobile": "555 0142", "language": "es", "role": "director"})
    observer.refresh_from_db()
    assert (observer.mobile, observer.language, observer.role) == ("+12465550142", "es", "observer")
    assert Entry.objects.get(action="account.changed").detail == {"mobile": "+12465550142", "language": "es"}


def test_a_lock_out_neither_lasts_nor_returns_after_the_clock_is_set_back(client, officer, time_machine):
    time_machine.move_to(timezone.now(), tick=False)
    assert [sign_in(client, "officer", "guess").status_code for _ in range(6)][-1] == 429
    for minutes in (-60, 61):
        time_machine.shift(timedelta(minutes=minutes))
        assert sign_in(Client(), "officer").status_code == 302
