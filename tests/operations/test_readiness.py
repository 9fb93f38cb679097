import json
import shutil
import threading
import time
from datetime import timedelta
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
import time_machine
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from accounts import tokens
from adaptation import guide, manual
from contacts.models import Contact, Shift, Staff
from core import notices, workers
from dispatch.models import ChannelSettings, RouteState
from drills import running
from drills.models import Drill, DrillState
from inbound.models import Route
from logbook.log import record
from logbook.models import Entry
from operations import probes
from operations.readiness import machine, report
from publish import site
from tests.dispatch.fixtures import twilio  # noqa: F401
from tests.drills.helpers import begin, plan
from tests.support.processes import wait_for


def check(key):
    return next(each for each in report.checks() if each.key == key)


def state(key):
    found = check(key)
    assert found.remedy or found.state == "good", "whatever is wrong says what to do"
    return found.state


@pytest.fixture
def outside():
    """A web server that stands for the monitor, or for whatever is at the public address."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.paths.append(self.path)
            self.send_response_only(server.status)
            self.send_header("Date", formatdate(time.time() + server.ahead, usegmt=True))
            self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.paths, server.status, server.ahead = [], 200, 0
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_the_worker(country):
    assert state("worker") == "fault"
    with time_machine.travel(timezone.now(), tick=False) as clock:
        workers.Heartbeat().beat()
        assert state("worker") == "good"
        clock.shift(30)
        assert state("worker") == "fault"


def test_with_no_route_in_nothing_arrives(country):
    Route.objects.create(kind="folder", name="EMWIN")
    tokens.issue("Dashboard", ["events:read"])
    assert (state("routes"), state("route:folder")) == ("fault", "off")
    tokens.issue("Met Office")
    assert state("routes") == "warning"


def test_a_failing_route_is_a_fault_only_when_no_other_works(country):
    now = timezone.now()
    Route.objects.create(kind="folder", name="EMWIN", switched_on_at=now, failures=2, error="No such folder")
    assert state("route:folder") == "fault" and "No such folder" in check("route:folder").finding
    Route.objects.create(kind="tsunami_gov", name="Feed", switched_on_at=now, succeeded_at=now)
    assert (state("route:folder"), state("route:tsunami_gov")) == ("warning", "good")
    assert "routes" not in [each.key for each in report.checks()]


def test_the_last_drill(director):
    running.start_practice("", speed=1, by=director)
    assert (state("drill"), check("drill").finding) == ("warning", "No drill has been held.")
    running.end(begin(director), by=director)
    plan(director, surprise=True, title="Secret")
    assert state("drill") == "good" and "Secret" not in check("drill").finding
    with time_machine.travel(timezone.now() + timedelta(days=93)):
        assert state("drill") == "warning"
    Drill.objects.filter(pk=plan(director).pk).update(state=DrillState.MISSED)
    assert state("drill") == "warning" and "Not held as scheduled" in check("drill").finding


def test_the_printed_manual(director):
    assert state("manual") == "warning"
    manual.record_printing(manual.Manual(), director, "en")
    assert state("manual") == "good"
    Contact.objects.create(attachment="A", organisation="Police Force", mobile="+12465550100")
    assert state("manual") == "warning"


def test_every_check_links_to_a_page_that_opens(director, signed_in):
    client = signed_in(director)
    assert {client.get(reverse(each.page)).status_code for each in report.checks() if each.page} == {200}


def test_with_no_provider_nothing_goes_out(country):
    assert (state("channel:twilio"), state("channel:smtp")) == ("fault", "off")


def test_a_channel_that_only_takes_messages_is_not_ready(country, twilio):  # noqa: F811
    assert state("channel:twilio") == "warning"
    RouteState.objects.create(name="twilio", worked_at=timezone.now() - timedelta(minutes=1))
    assert state("channel:twilio") == "warning"
    RouteState.objects.update(failed_at=timezone.now(), error="The account is suspended")
    assert state("channel:twilio") == "fault"
    assert "suspended" in check("channel:twilio").finding


def test_each_partner_is_compared_with_the_channels_that_are_open(country, partners, twilio):  # noqa: F811
    def set_up_lacks():
        return " ".join(next(task for task in guide.tasks(country) if task.key == "channels").lacking)

    Contact.objects.create(attachment="C", organisation="Church bell", radio="VHF 9")
    assert (state("reach"), set_up_lacks()) == ("good", "")
    Contact.objects.filter(attachment="D").update(mobile="", email="news@example.org")
    assert state("reach") == "warning"
    Contact.objects.filter(role="police").update(mobile="", email="police@example.org")
    assert state("reach") == "fault"
    assert check("reach").finding == set_up_lacks() == "No working channel can reach: Police Force, National radio."
    ChannelSettings.objects.create(smtp_host="127.0.0.1", smtp_from="twfp@example.org")
    assert (state("reach"), set_up_lacks()) == ("good", "")


def test_the_public_address_must_lead_to_this_installation(transactional_db, country, live_server, outside, settings):
    assert "None is set" in check("public_address").finding
    for url, expected, words in (
        (live_server.url, "warning", "answers, but only on this computer"),
        (outside.url, "fault", "not this installation"),
        (outside.url.replace("http:", "https:"), "fault", "certificate"),
    ):
        settings.TWFP_PUBLIC_URL = url
        assert "not been tried" in check("public_address").finding
        probes.try_public_address()
        assert state("public_address") == expected
        assert words in check("public_address").finding


def test_consoles_are_told_when_the_public_address_stops_answering(transactional_db, country, live_server, settings):
    def told():
        probes.try_public_address()
        return any("stopped answering" in notice.text for notice in notices.current())

    settings.TWFP_PUBLIC_URL = live_server.url
    allowed, settings.ALLOWED_HOSTS = settings.ALLOWED_HOSTS, ["other.example"]
    assert not told()  # it has never answered, which may be only the local network's doing
    settings.ALLOWED_HOSTS = allowed
    assert not told()
    settings.ALLOWED_HOSTS = ["other.example"]
    assert told()


def test_the_clock(country, outside, monkeypatch):
    monkeypatch.setattr(machine, "system_keeps_time", lambda: True)
    assert state("clock") == "good"
    monkeypatch.setattr(machine, "system_keeps_time", lambda: None)
    assert state("clock") == "warning"
    Entry.objects.create(action="test", at=timezone.now() + timedelta(hours=1))
    assert (state("clock"), "backwards" in check("clock").finding) == ("fault", True)
    probes.set_monitor(outside.url, by=None)
    for outside.ahead, expected in ((0, "good"), (600, "fault"), (-600, "fault")):
        probes.send_heartbeat()
        assert state("clock") == expected


@pytest.mark.parametrize(("megabytes", "expected"), [(5000, "good"), (500, "warning"), (100, "fault")])
def test_the_disk(country, monkeypatch, megabytes, expected):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=megabytes * 1024**2))
    assert state("disk") == expected
    assert any("disk" in notice.text for notice in notices.current()) == (expected == "fault")


def test_the_roster(officer):
    now = timezone.now()
    shift = Shift.objects.create(starts=now, ends=now + timedelta(days=6), primary=officer)
    assert state("roster") == "warning"
    shift.ends += timedelta(days=2)
    shift.save()
    assert state("roster") == "good"


def test_the_duty_staff_must_have_numbers(officer, director):
    assert state("staff") == "good"
    Staff.objects.filter(pk=director.pk).update(mobile="")
    assert (state("staff"), check("staff").finding) == ("warning", "No number for: Director.")
    Staff.objects.update(mobile="")
    assert state("staff") == "fault"


def test_stale_and_failed_contacts_are_named(partners):
    assert state("contacts") == "good"
    Contact.objects.filter(role="police").update(created_at=timezone.now() - timedelta(days=800))
    Contact.objects.filter(role="fire").update(failure="No such number")
    assert state("contacts") == "warning"
    assert all(name in check("contacts").finding for name in ("Police Force", "Fire Service"))
    Contact.objects.filter(attachment="A").update(retired_at=timezone.now())
    assert state("contacts") == "fault"


def test_a_step_that_would_reach_nobody_is_named(partners):
    Contact.objects.filter(organisation__in=["Coast Guard", "National radio"]).update(retired_at=timezone.now())
    assert state("contacts") == "warning"
    assert all(gap in check("contacts").finding for gap in ("nobody for: Coast guard", "Attachment D is empty"))


def test_the_last_backup(country):
    assert state("backup") == "warning"
    record("backup.made", "Backup made")
    assert state("backup") == "good"
    with time_machine.travel(timezone.now() + timedelta(days=8)):
        assert state("backup") == "warning"


def test_the_director_sets_the_monitor_and_its_address_stays_secret(director, signed_in, outside):
    client = signed_in(director)
    assert state("heartbeat") == "off"
    assert "There is a problem" in client.post("/readiness/monitor/", {"url": "file:///notes"}).text
    client.post("/readiness/monitor/", {"url": f"{outside.url}/ping/s3cret"})
    assert (outside.paths, state("heartbeat")) == (["/ping/s3cret"], "good")
    outside.status = 404
    probes.send_heartbeat()
    assert (state("heartbeat"), "404" in check("heartbeat").finding) == ("warning", True)
    assert "s3cret" not in client.get("/readiness/").text + str(list(Entry.objects.values()))
    client.post("/readiness/monitor/", {"url": ""})
    assert (len(outside.paths), state("heartbeat")) == (2, "off")


def test_the_demo_sends_no_heartbeat(country, outside, settings, monkeypatch):
    probes.set_monitor(outside.url, by=None)
    monkeypatch.setenv("TWFP_HEARTBEAT_URL", outside.url)
    settings.TWFP_DEMO = True
    probes.send_heartbeat()
    assert outside.paths == []


def test_one_broken_check_hides_no_other(observer, signed_in, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: 1 / 0)
    monkeypatch.setattr(notices, "_sources", [])
    page = signed_in(observer).get("/readiness/").text
    assert "This check could not be made." in page
    assert "No backup has been made." in page


def test_doctor_says_what_to_do_and_fails_on_a_fault(director, capsys):
    with pytest.raises(CommandError, match="Not ready"):
        call_command("doctor")
    assert "FAULT       Worker: No worker has run yet.\n            Start “twfp serve”." in capsys.readouterr().out


@pytest.mark.slow
def test_a_real_server_sends_its_heartbeat_and_passes_the_doctor(another, outside, twilio):  # noqa: F811
    site = another("site", TWFP_HEARTBEAT_URL=f"{outside.url}/beat", **twilio.environment)
    site.env["TWFP_PUBLIC_URL"] = site.url
    site.setup()
    site.run("token", "Met Office")
    site.shell(
        "from contacts.models import Contact, Staff; Staff.objects.update(mobile='+12465550191')\n"
        "Contact.objects.create(attachment='A', organisation='Police Force', mobile='+12465550100')"
    )
    site.serve()
    wait_for(lambda: outside.paths == ["/beat"], "the heartbeat")
    found = {each["key"]: each for each in json.loads(site.run("doctor", "--json").stdout)}
    assert found["worker"]["state"] == "good"
    assert "answers" in found["public_address"]["finding"]


@pytest.mark.parametrize(("script", "kept"), [("echo yes", True), ("echo no", False), ("exit 1", None), (None, None)])
def test_the_system_is_asked_whether_it_keeps_time(tmp_path, monkeypatch, script, kept):
    if script:
        (tmp_path / "timedatectl").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "timedatectl").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert machine.system_keeps_time() is kept


def test_the_public_site_is_judged_by_its_files(country, settings, tmp_path, monkeypatch):
    settings.TWFP_PUBLIC_DIR = tmp_path
    assert state("public_site") == "warning"
    site.Writer().keep_current()
    assert state("public_site") == "good"
    with time_machine.travel(timezone.now() + timedelta(minutes=4)):
        assert state("public_site") == "warning"


def test_one_page_links_every_optional_way_to_reach_people_and_each_starts_off(signed_in, director):
    client = signed_in(director)
    rows = client.get(reverse("operations:reaching")).context["rows"]
    assert len(rows) == len(report.REACHING)
    assert all(client.get(link).status_code == 200 for _check, link in rows)
    assert {check.state for check, _link in rows if check.key != "safe_places"} == {"off"}
