"""Each person's own address for the schedule."""

import os
import shutil
import subprocess
from datetime import UTC, timedelta

import pytest
from django.urls import reverse

from accounts.scrub import scrub
from contacts.models import Role, Staff
from drills import planning, running, subscriptions
from drills.models import Subscription
from tests.drills.helpers import fresh, plan
from tests.support.forms import OpenForm
from tests.support.processes import MissingProgram

PAGE = "/drills/subscribe/"

VDIRSYNCER = """
[general]
status_path = "{folder}/status"
[pair drills]
a = "twfp"
b = "local"
collections = null
[storage twfp]
type = "http"
url = "{url}"
[storage local]
type = "filesystem"
path = "{folder}/events"
fileext = ".ics"
"""
KHAL = """
[calendars]
[[drills]]
path = {folder}/events
[locale]
local_timezone = UTC
default_timezone = UTC
timeformat = %H:%M
dateformat = %Y-%m-%d
longdateformat = %Y-%m-%d
datetimeformat = %Y-%m-%d %H:%M
longdatetimeformat = %Y-%m-%d %H:%M
[sqlite]
path = {folder}/khal.db
"""


class CalendarProgram:
    """vdirsyncer keeps the subscription, and khal shows it."""

    def __init__(self, folder, url):
        if not (shutil.which("vdirsyncer") and shutil.which("khal")):
            raise MissingProgram("vdirsyncer and khal are not installed")
        self.folder = folder
        (folder / "events").mkdir(parents=True)
        for name, settings in (("vdirsyncer", VDIRSYNCER), ("khal", KHAL)):
            (folder / name).write_text(settings.format(folder=folder, url=url))
        self.run("vdirsyncer", "discover")

    def run(self, program, *arguments):
        environment = {"PATH": os.environ["PATH"], "HOME": str(self.folder), "LANG": "C.UTF-8"}  # with no proxy
        command = [program, "-c", self.folder / program, *arguments]
        return subprocess.run(command, env=environment, check=True, capture_output=True, text=True, timeout=60).stdout

    def refresh(self):
        self.run("vdirsyncer", "sync")
        shown = self.run("khal", "list", "--day-format=", "--format={start-long}|{title}|{status}", "today", "30d")
        return [tuple(line.strip().split("|")) for line in shown.splitlines() if line.strip()]


def at(drill):
    return f"{fresh(drill).scheduled_at.astimezone(UTC):%Y-%m-%d %H:%M}"


@pytest.mark.slow
def test_a_calendar_program_follows_moves_and_cancellations(live_server, director, officer, tmp_path):
    desk, office = (
        CalendarProgram(tmp_path / person.username, live_server.url + subscriptions.subscribe(person).path)
        for person in (officer, director)
    )
    title = "Simulacro; costa, año 2"
    drill, surprise = plan(director, minutes=3000, title=title), plan(director, minutes=9000, surprise=True)
    for each in (drill, surprise):  # at noon, so that neither runs over midnight and is listed twice
        planning.change(each, {"scheduled_at": each.scheduled_at.astimezone(UTC).replace(hour=12)}, by=director)
    assert desk.refresh() == [(at(drill), title, "CONFIRMED")]
    assert [row[0] for row in office.refresh()] == [at(drill), at(surprise)]

    planning.change(drill, {"scheduled_at": drill.scheduled_at + timedelta(days=1, hours=2)}, by=director)
    planning.change(surprise, {"surprise": False}, by=director)
    assert [row[0] for row in desk.refresh()] == [at(drill), at(surprise)]

    planning.cancel(drill, by=director)
    planning.change(surprise, {"surprise": True}, by=director)
    assert desk.refresh() == [(at(drill), f"Not held: {title}", "CANCELLED")]

    subscriptions.revoke(officer, by=officer)
    with pytest.raises(subprocess.CalledProcessError):
        desk.refresh()


def test_anyone_makes_and_revokes_their_own(observer, signed_in, client):
    own = signed_in(observer)
    for _second_click in range(2):
        OpenForm(own, PAGE).save()
    first = Subscription.objects.get().path
    assert f'value="http://testserver{first}"' in own.get(PAGE).text
    assert client.get(first)["Content-Type"] == "text/calendar; charset=utf-8"
    assert scrub(f"Not Found: {first}") == "Not Found: /drills/feed/[hidden]"

    OpenForm(own, PAGE).save(revoke="observer")
    OpenForm(own, PAGE).save()
    assert client.get(first).status_code == 404 and client.get(Subscription.objects.get().path).status_code == 200


def test_only_a_director_revokes_anothers_and_nobody_sees_it(observer, officer, director, signed_in):
    token = subscriptions.subscribe(observer).token
    assert signed_in(officer).post(PAGE, {"revoke": "observer"}).status_code == 403
    page = signed_in(director).get(PAGE).text
    assert 'name="revoke" value="observer"' in page and token not in page
    signed_in(director).post(PAGE, {"revoke": "observer"})
    assert not Subscription.objects.exists()


def test_surprises_go_by_the_role_of_the_day_and_show_once_they_start(director, client):
    address, drill = subscriptions.subscribe(director).path, plan(director, surprise=True, title="Night drill")
    assert "Night drill" in client.get(address).text
    Staff.objects.update(role=Role.OFFICER)
    assert "VEVENT" not in client.get(address).text
    running.start(drill, by=director)
    assert "Night drill" in client.get(address).text


def test_an_address_does_not_come_back_with_its_account(officer, director, signed_in, client):
    address = subscriptions.subscribe(officer).path
    for ticked in (None, "on"):
        OpenForm(signed_in(director), reverse("contacts:edit_staff", args=[officer.pk])).save(is_active=ticked)
        assert client.get(address).status_code == 404
