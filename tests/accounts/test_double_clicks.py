"""A form that is sent twice acts once."""

import copy
import re
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from accounts import double_clicks
from accounts.models import ApiToken, Turn
from adaptation.models import Printing
from contacts.models import Country, Role, Staff
from drills.models import Drill
from logbook.models import Entry
from tests.conftest import PASSWORD, make_staff
from tests.drills.helpers import begin, plan
from tests.sop.pressing import shown
from tests.sop.test_races import together
from tests.support.forms import OpenForm

INJECT = {"text": "The power fails.", "minutes": 5}


def next_week():
    return f"{timezone.now() + timedelta(days=7):%Y-%m-%d}T09:00"


@pytest.fixture
def exercise(director):
    return plan(director, scenario="leeward")


@pytest.fixture
def opened(director, signed_in):
    return lambda name, *args: OpenForm(signed_in(director), reverse(name, args=args))


def test_the_second_click_is_led_where_the_first_was(opened):
    form = opened("drills:add")
    first, second = (form.save(scheduled_at=next_week()) for _click in range(2))
    assert first.url == second.url == Drill.objects.get().get_absolute_url()


def test_the_warnings_of_the_dropped_answer_are_shown_once(opened):
    form = opened("contacts:country")
    form.save(code="GD")
    assert shown(form.client.get(form.save(code="GD").url)).count("The territory has changed") == 1
    form.save(code="GD")  # the cookie that held them has gone, as it does with a dropped answer
    assert shown(form.client.get("/")).count("The territory has changed") == 1


def test_the_same_thing_from_a_new_page_or_after_a_while_is_done_again(opened, exercise, time_machine):
    form = opened("drills:inject", exercise.uid)
    form.save(**INJECT)
    form.save(**INJECT)
    assert exercise.cues.filter(text=INJECT["text"]).count() == 1
    time_machine.move_to(timezone.now() + double_clicks.REMEMBERED + timedelta(seconds=1))
    form.save(**INJECT)
    opened("drills:inject", exercise.uid).save(**INJECT)
    assert exercise.cues.filter(text=INJECT["text"]).count() == 3


def test_a_program_with_one_token_can_pause_resume_and_pause(director, signed_in):
    drill, client = begin(director, scenario="leeward"), signed_in(director)
    for button in ("pause", "resume", "pause"):
        client.post(reverse(f"drills:{button}", args=[drill.uid]), {"csrfmiddlewaretoken": "the same"})
    assert Drill.objects.get().is_paused


def test_another_file_is_no_repeat(opened, director):
    form = opened("drills:upload", plan(director, scenario="outside").uid)
    text = plan(director, scenario="leeward", minutes=900).cues.exclude(kind="inject").first()
    bulletin = form.client.get(reverse("drills:cue", args=[text.drill.uid, text.pk])).context["text"].encode()
    form.save(messages=SimpleUploadedFile("one.txt", bulletin))
    assert form.refused(messages=SimpleUploadedFile("one.txt", b"A letter")).errors


def test_one_token_is_made_and_the_secret_shown_last_works(opened, client):
    form = opened("accounts:tokens")
    pages = [form.post(name="Monitor", scopes="events:read") for _click in range(2)]
    secret = re.search(r"twfp_[\w-]{40,}", pages[1].text)[0]
    assert ApiToken.objects.count() == 1
    assert client.get("/api/v1/events", headers={"Authorization": f"Bearer {secret}"}).status_code == 200


@pytest.mark.usefixtures("pdfs_as_html")
def test_one_printing_is_recorded(director, signed_in):
    assert [signed_in(director).post(reverse("adaptation:print_manual")).status_code for _ in range(2)] == [200, 200]
    assert Printing.objects.count() == 1


def test_a_turn_left_by_a_dead_process_is_taken_over(opened, monkeypatch):
    monkeypatch.setattr(double_clicks, "PATIENCE", 0.05)
    Turn.objects.create(key="edit")
    opened("contacts:country").save(hold_off="60")
    assert Country.current().hold_off == 60 and not Turn.objects.exists()


def test_a_turn_that_is_taken_and_given_up_while_we_ask_for_it_is_asked_for_again(opened):
    rivals = []

    def rival_first(execute, sql, *rest):
        if sql.startswith('INSERT INTO "accounts_turn"') and not rivals:
            rivals.append(execute(sql, *rest))  # our insert now fails, and its rollback removes the rival's row
        return execute(sql, *rest)

    with connection.execute_wrapper(rival_first):
        opened("contacts:country").save(hold_off="60")
    assert len(rivals) == 1 and Country.current().hold_off == 60


@pytest.mark.django_db(transaction=True)
def test_clicks_that_arrive_together_make_one_record(opened, exercise):
    form = opened("drills:inject", exercise.uid)
    clicks = [copy.copy(form) for _click in range(3)]
    for click in clicks:
        click.client = copy.deepcopy(form.client)
    together(*[lambda click=click: click.save(**INJECT) for click in clicks])
    assert exercise.cues.filter(text=INJECT["text"]).count() == 1


@pytest.mark.django_db(transaction=True)
def test_edits_that_arrive_together_are_all_kept(officer, signed_in):
    changes = [{"title": "Sergeant"}, {"is_active": None}, {"name": "Night desk"}]
    address = reverse("contacts:edit_staff", args=[officer.pk])
    forms = [OpenForm(signed_in(make_staff(f"director{number}", Role.DIRECTOR)), address) for number in range(3)]
    together(
        *[lambda form=form, change=change: form.save(**change) for form, change in zip(forms, changes, strict=True)]
    )
    assert Staff.objects.filter(title="Sergeant", is_active=False, name="Night desk").exists()


def test_a_double_click_on_a_new_password_leaves_its_owner_signed_in(director, page_for):
    page = page_for(director)
    page.goto(reverse("accounts:password"))
    for name, value in [
        ("old_password", PASSWORD),
        ("new_password1", "x" * 6 + "yz9" * 3),
        ("new_password2", "x" * 6 + "yz9" * 3),
    ]:
        page.fill(f"[name={name}]", value)
    page.get_by_role("button", name="Save").dblclick(delay=20)
    page.get_by_text("Your password is changed.").wait_for()
    assert Entry.objects.filter(action="account.password_changed").count() == 1
