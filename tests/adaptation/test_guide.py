from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from adaptation import manual
from adaptation.models import FocalPoint
from contacts.models import Contact, Country, Shift, Staff
from dispatch.releasing import own_phone
from dispatch.sending import outbox
from inbound.models import Kind, Route

GUIDE = "/set-up/"


def missing(client):
    return {task.key: " ".join(task.lacking) for task in client.get(GUIDE).context["missing"]}


def test_a_new_country_has_everything_to_do_and_every_link_opens(client):
    response = client.get(GUIDE)
    assert "Tasks done: 0 of 12" in response.text
    assert {client.get(task.url.partition("#")[0]).status_code for task in response.context["tasks"]} == {200}


def test_the_console_leads_a_new_director_here_and_so_does_saving_the_country(client):
    page = reverse("contacts:country")
    assert "Set up your focal point" in client.get("/").text
    shown = {field.name: field.value() for field in client.get(page).context["form"]}
    assert client.post(page, shown).url == GUIDE
    assert "Set up your focal point" not in client.get("/").text


def test_each_link_to_a_part_of_a_page_has_its_heading(client):
    parts = [task.url.split("#") for task in client.get(GUIDE).context["tasks"] if "#" in task.url]
    assert len(parts) == 2
    assert all(f'id="{anchor}"' in client.get(page).text for page, anchor in parts)


def test_routes_channels_and_tokens_are_one_click_from_each_other(client):
    pages = [GUIDE, "/routes/", "/channels/", "/tokens/"]
    for page in pages:
        text = client.get(page).text
        assert all(f'href="{other}"' in text for other in pages)
        assert f'href="{GUIDE}" aria-current="page"' in text


def test_what_is_missing_is_named(client, partners, officer):
    Contact.objects.filter(organisation__in=["Coast Guard", "National radio"]).update(retired_at=timezone.now())
    Staff.objects.filter(pk=officer.pk).update(mobile="")
    found = missing(client)
    assert found["directory"] == "Attachment A has nobody for: Coast guard. Attachment D is empty: Broadcast media."
    assert found["staff"] == "No number for: Duty officer."


def test_each_task_can_be_finished_and_can_come_undone(client, director, officer, partners, twilio):
    now, page = timezone.now(), reverse("contacts:country")
    shown = {field.name: field.value() for field in client.get(page).context["form"]}
    client.post(page, shown | {"dmo_name": "Department of Emergency Management", "ptwc_phone_confirmed": "on"})
    client.post(reverse("adaptation:check_schedule"), {"confirm_every_days": 90, "ask_to_confirm": "on"})
    details = {"person": "Chief", "address": "Airport Road", "phone": "555-0170", "email": "desk@example.org"}
    client.post(reverse("adaptation:focal_point"), details)
    assert FocalPoint.current().phone == "+12465550170"
    Shift.objects.create(starts=now, ends=now + timedelta(days=8), primary=officer)
    Route.objects.create(kind=Kind.FOLDER, name="Receiver", switched_on_at=now)
    manual.record_printing(manual.Manual(), director, "en")
    own_phone.send_test(director, mobile=director.mobile, email="", ring=False)
    outbox.send_due()
    assert list(missing(client)) == ["test"]
    twilio.report(twilio.texts(director.mobile)[0], "delivered")
    assert "Nothing is missing" in client.get(GUIDE).text

    Route.objects.update(failures=1, error="No such folder")
    Country.objects.update(police_name="Constabulary")
    assert list(missing(client)) == ["routes", "manual"]
