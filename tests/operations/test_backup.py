"""Backups and restores, by the real commands in their own processes."""

import json
import stat
import zipfile
from pathlib import Path

import pytest

from demo.provider import FakeTwilio
from operations.backup.tables import PASSING
from tests.support.processes import wait_for
from twfp import __version__

RELEASES = sorted((Path(__file__).parent / "releases").glob("*.twfp"))

# Read through today's models, so that it shares nothing with the backup's own encoding.
EVERYTHING = """
from django.apps import apps
result = {
    model._meta.db_table: [
        {name: bytes(value).hex() if isinstance(value, bytes | memoryview) else value for name, value in row.items()}
        for row in sorted(model._base_manager.values(), key=lambda row: row[model._meta.pk.attname])
    ]
    for model in apps.get_models(include_auto_created=True)
}
"""
OPEN_PAGES = """
from django.apps import apps
from django.test import Client
from django.urls import reverse
from twfp.frame import MENU
client = Client(HTTP_HOST="localhost")
assert client.post("/sign-in/", {"username": "director", "password": "a long test password"}).status_code == 302
pages = ["/account/", "/tokens/", "/status/", "/cap/feed.xml", *(reverse(name) for _, name in MENU)]
for model in apps.get_models():
    if hasattr(model, "get_absolute_url"):
        pages += [row.get_absolute_url() for row in model._base_manager.all()]
result = {page: client.get(page, follow=True).status_code for page in pages}
"""


def contents(installation):
    tables = {name: rows for name, rows in installation.shell(EVERYTHING).items() if name not in PASSING}
    tables["logbook_entry"] = [row for row in tables["logbook_entry"] if not row["action"].startswith("backup.")]
    # Each restore writes its own time into these.
    for name, columns in {
        "inbound_route": ("restored_at", "due_at"),
        "inbound_monthlyschedule": ("not_before",),
    }.items():
        tables[name] = [row | dict.fromkeys(columns) for row in tables[name]]
    return tables


def stored_files(installation):
    return {name: (installation.home / name).read_bytes() for name in ("secret-key", "kept/stored file.bin")}


def refusal(installation, *arguments):
    done = installation.run(*arguments, check=False)
    assert done.returncode == 1
    [line] = done.stderr.splitlines()
    return line


def altered(source, target, changes):
    """A copy with good checksums, in which each named member has been put through a function."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, changes.get(name, bytes)(old.read(name)))
    return target


def test_everything_survives_sqlite_to_postgresql_and_back(installation, another, postgres, tmp_path):
    installation.migrated().shell(
        "from tools.release_data import build; build()\n"
        "from operations.backup.restoring import never_resend; never_resend()"
    )
    original = contents(installation)
    assert [name for name, rows in original.items() if not rows] == []

    source = installation
    for target in (another("postgresql", DATABASE_URL=postgres.new_database()), another("sqlite")):
        source.run("backup", tmp_path / "trip.twfp")
        target.run("restore", tmp_path / "trip.twfp")
        assert contents(target) == original
        assert stored_files(target) == stored_files(installation)
        source = target
    for private in (tmp_path / "trip.twfp", source.home / "secret-key"):
        assert stat.S_IMODE(private.stat().st_mode) == 0o600


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.slow)])
def target(request, another):
    if request.param == "sqlite":
        return another("target")
    return another("target", DATABASE_URL=request.getfixturevalue("postgres").new_database())


def test_this_release_has_its_fixture():
    assert __version__ in [path.stem for path in RELEASES], "run python -m tools.make_release_fixture"


@pytest.mark.parametrize(
    "release", [pytest.param(None, marks=pytest.mark.slow), *RELEASES], ids=lambda path: path.stem if path else "today"
)
def test_every_release_restores_migrates_and_opens(release, target, request):
    target.run("restore", release or request.getfixturevalue("fresh_backup"))
    target.run("migrate", "--check")
    statuses = target.shell(OPEN_PAGES)
    assert statuses == dict.fromkeys(statuses, 200)
    target.run("token", "a new row, whose id must be free")
    tamper = "from logbook.models import Entry; Entry.objects.all().delete()"
    assert "append-only" in target.run("shell", "-c", tamper, check=False).stderr


STEP_DOWN = """
from django.test import Client
from contacts.models import Country, Staff
from publish import memory
from sop.deciding.decisions import decide
from sop.models import Event
def now():
    memory.held.forget()
    return [zone["level"] for zone in Client(HTTP_HOST="localhost").get("/status/now.json").json()["zones"]]
result = {"lead_time": Country.current().lead_time, "levels": [now()], "sent": []}
for action in ("clear_beaches", "cancel"):
    event, director = Event.objects.get(state="alerting"), Staff.objects.get(username="director")
    release = decide(event, action, by=director, revision=event.revision, reason="Fell").release
    result["levels"].append(now())
    result["sent"].append({row.attachment: [row.own_purpose, row.short[:8]] for row in release.notifications.all()})
"""


def test_an_alert_in_force_under_the_first_release_can_be_stepped_down_and_cancelled(target):
    target.run("restore", RELEASES[0])
    found = target.shell(STEP_DOWN)
    assert found["levels"] == [["warning", "none"], ["advisory", "advisory"], ["none", "none"]]
    assert (found["sent"][0]["C"], found["sent"][0]["D"]) == (["step_down", "LOWERED:"],) * 2
    assert (found["sent"][1]["C"][0], found["lead_time"]) == ("all_clear", 0)


@pytest.mark.slow
def test_data_from_before_a_migration_is_carried_through_it(installation, target, fresh_backup, tmp_path):
    installation.run("restore", fresh_backup)
    [device] = contents(installation)["otp_totp_totpdevice"]
    installation.run("migrate", "otp_totp", "0001")
    installation.run("backup", tmp_path / "old.twfp")
    assert b"throttling_failure_count" not in zipfile.ZipFile(tmp_path / "old.twfp").read("manifest.json")
    target.run("restore", tmp_path / "old.twfp")
    [restored] = contents(target)["otp_totp_totpdevice"]
    assert (restored["key"], restored["throttling_failure_count"]) == (device["key"], 0)


@pytest.mark.slow
def test_data_is_replaced_only_on_request_only_whole_and_after_being_saved(target, another, fresh_backup, tmp_path):
    target.migrated().run("setup", "--country", "JM", "--director", "chief")
    before, key = contents(target), (target.home / "secret-key").read_text()
    assert "--replace" in refusal(target, "restore", fresh_backup)
    # This one is found out only when the old tables have gone and most of the new ones are full.
    late = altered(
        fresh_backup, tmp_path / "late.twfp", {"tables/sop_event.jsonl": lambda rows: rows.replace(b"[", b"[0, ")}
    )
    assert "sop_event cannot be restored" in refusal(target, "restore", late, "--replace")
    assert (contents(target), (target.home / "secret-key").read_text()) == (before, key)

    target.run("restore", fresh_backup, "--replace")
    assert contents(target)["contacts_country"][0]["code"] == "BB"
    undone = another("undone")
    undone.run("restore", max(target.home.glob("before-restore-*.twfp")))
    assert contents(undone) == before


@pytest.mark.slow
def test_a_running_system_is_backed_up_and_not_restored_over(installation, tmp_path):
    installation.setup()
    server = installation.serve()
    installation.run("backup", tmp_path / "running.twfp")
    assert "TWFP is running" in refusal(installation, "restore", tmp_path / "running.twfp", "--replace")
    server.stop()
    installation.run("restore", tmp_path / "running.twfp", "--replace")


@pytest.mark.slow
def test_a_restore_sends_no_old_message(another, tmp_path):
    with FakeTwilio() as twilio:
        old, new = (another(name, TWILIO_CALLS_PER_SECOND="0", **twilio.environment) for name in ("old", "new"))
        waiting = old.migrated().shell(
            "from tools.release_data import build; build()\n"
            "from dispatch.models import Delivery; result = Delivery.objects.filter(status='queued').count()"
        )
        assert waiting > 0
        old.run("backup", tmp_path / "waiting.twfp")
        new.run("restore", tmp_path / "waiting.twfp")
        new.serve()
        # A new alarm queues behind anything old, so its arrival shows that the outbox has been swept.
        new.shell(
            "from contacts.models import Staff; Staff.objects.filter(role='officer').update(mobile='+12465550177')\n"
            "from sop.receiving.intake import receive; receive(b'something new', route='api', trusted=True)"
        )
        wait_for(lambda: twilio.texts("+12465550177") and twilio.calls("+12465550177"), "the new alarm")
        assert {item.to for item in twilio.items} == {"+12465550177"}


def _later_release(manifest):
    stated = json.loads(manifest)
    return json.dumps(stated | {"migrations": [*stated["migrations"], ["sop", "9999_future"]]})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda good, bad: None, "No such file"),
        (lambda good, bad: bad.write_bytes(b""), "is not a TWFP backup"),
        (lambda good, bad: bad.write_bytes(good.read_bytes()[:-200]), "damaged or incomplete"),
        (lambda good, bad: bad.write_bytes((data := good.read_bytes())[:4000] + bytes(400) + data[4400:]), "damaged"),
        (lambda good, bad: altered(good, bad, {"tables/sop_event.jsonl": lambda _: ""}), "wrong number of rows"),
        (lambda good, bad: altered(good, bad, {"manifest.json": _later_release}), "later release"),
        (lambda good, bad: altered(good, bad, {"twfp-backup": lambda _: "2"}), "later release"),
    ],
    ids=["missing", "empty", "cut off", "zeroed", "rows lost", "later migration", "later format"],
)
def test_a_bad_file_is_refused_in_one_line(installation, tmp_path, spoil, cause):
    spoil(RELEASES[-1], tmp_path / "bad.twfp")
    assert cause in refusal(installation, "restore", tmp_path / "bad.twfp")
    assert not (installation.home / "kept").exists()
