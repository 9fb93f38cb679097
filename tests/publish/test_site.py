"""The public site as plain files."""

import errno
import os
import re
import shutil
import threading
from datetime import timedelta
from unittest import mock

import pytest
from django.db import OperationalError
from filelock import FileLock

from contacts.models import Country
from core import notices
from operations.backup.saving import _stored_files
from publish import folder, memory, optional_files, site
from publish.pages import archive
from publish.statements import recording
from sop.models import Decision
from tests.publish.helpers import EXERCISE_FEED, FEED, decided, rehearsal, warned

pytestmark = pytest.mark.usefixtures("clock", "partners")
QUIET, WARNING, OLD = "No tsunami alert is in force", "leave all coasts now", "cannot be brought up to date"


class Process:
    """One process's memory and writer."""

    def __init__(self):
        self.memory, self.writer = memory.Memory(), site.Writer()

    def sweep(self):
        with mock.patch.object(memory, "held", self.memory):
            self.writer.keep_current()


@pytest.fixture
def public(settings, tmp_path):
    settings.TWFP_HOME, settings.TWFP_PUBLIC_DIR = tmp_path, tmp_path / "public"
    settings.TWFP_PUBLIC_URL = "http://localhost:8123"
    return settings.TWFP_PUBLIC_DIR


@pytest.fixture
def sweep(public, seconds):
    """sweep(process) is that process's timer, a second later."""
    usual = Process()

    def run(process=usual):
        seconds.now += 1
        process.sweep()

    return run


def page():
    return folder.path_of("/status/").read_text()


def test_the_folder_holds_what_twfp_serves_and_all_that_it_links_to(sweep, officer, client):
    Country.objects.update(languages=["es", "en"])
    decided(rehearsal("drill"), "evacuate_all", officer)
    decided(warned(officer), "retraction", officer)
    recording.record_new()
    sweep()
    optional_files.Writer().keep_current()
    archive.Writer().keep_current()
    held, linked = folder.addresses(), {"/status/", "/status/now.json", EXERCISE_FEED, "/status/es/"}
    for address in held:
        body = folder.path_of(address).read_bytes()
        assert body == client.get(address).content, address
        linked |= set(re.findall(r'(?:href|src)="(?:http://localhost:8123)?(/[^"?]*)', body.decode(errors="replace")))
    assert linked <= held and len([address for address in linked if "/messages/" in address]) == 3


def test_it_follows_each_decision_and_is_written_again_every_minute(sweep, officer, clock):
    sweep()
    assert QUIET in page()
    warned(officer)
    sweep()
    assert WARNING in page() and "<entry>" in folder.path_of(FEED).read_text()
    clock.shift(timedelta(minutes=1))
    sweep()
    assert 'data-written="2027-03-04T07:05Z"' in page()
    assert "Written at 2027-03-04T07:05:00Z" in folder.path_of(FEED).read_text()


def test_a_reader_never_gets_part_of_a_file(public):
    bodies, seen, over = [bytes([letter]) * 300_000 for letter in b"ab"], set(), threading.Event()

    def read():
        while not over.is_set():
            seen.add(folder.path_of("/status/").read_bytes())

    with folder.locked():
        folder.put([("/status/", bodies[0])])
        (reader := threading.Thread(target=read)).start()
        for body in bodies * 20:
            folder.put([("/status/", body)])
    over.set()
    reader.join()
    assert seen and seen <= set(bodies)


def test_what_is_no_longer_public_is_removed_and_other_files_are_left(sweep, public):
    Country.objects.update(languages=["en", "fr"])
    sweep()
    for name in ("index.html", "status/logo.png", "cap/messages/from-before-a-restore.xml"):
        (public / name).parent.mkdir(exist_ok=True)
        (public / name).write_text("x")
    Country.objects.update(languages=["en"])
    sweep()
    assert (public / "index.html").exists() and (public / "status/logo.png").exists()
    assert not (public / "status/fr/index.html").exists() and not list((public / "cap/messages").iterdir())


def test_a_folder_that_was_deleted_comes_back(sweep, public):
    sweep()
    shutil.rmtree(public)
    sweep()
    assert QUIET in page()


def test_another_user_can_read_it_and_a_backup_leaves_it_out(sweep, public):
    before = os.umask(0o077)
    try:
        sweep()
    finally:
        os.umask(before)
    shown = [path for path in [public, *public.rglob("*")] if not path.name.startswith(".")]
    assert {(path.is_dir(), path.stat().st_mode & 0o777) for path in shown} == {(True, 0o755), (False, 0o644)}
    assert list(_stored_files()) == []


def test_a_process_that_is_behind_never_puts_back_an_older_page(sweep, officer):
    behind = Process()
    behind.memory.current()
    warned(officer)
    Process().sweep()
    behind.sweep()
    assert WARNING in page()


def test_a_frozen_writer_keeps_no_warning_from_the_public(sweep, public, officer, monkeypatch):
    monkeypatch.setattr(folder, "LOCK_SECONDS", 0)
    sweep()
    warned(officer)
    with FileLock(public / ".writing.lock"):
        sweep()
    assert WARNING in page()


def test_with_the_database_away_the_page_says_so_and_the_feed_is_left_to_twfp(sweep, seconds):
    sweep()
    with mock.patch.object(Decision.objects, "values_list", side_effect=OperationalError):
        sweep()
        assert QUIET in page()
        seconds.now += 30
        sweep()
    assert OLD in page() and QUIET not in page() and FEED not in folder.addresses()
    sweep()
    assert OLD not in page() and FEED in folder.addresses()


def test_a_process_that_has_lost_the_database_leaves_a_newer_page_alone(sweep, seconds, officer):
    sweep()
    warned(officer)
    sweep(Process())
    with mock.patch.object(Decision.objects, "values_list", side_effect=OperationalError):
        seconds.now += 30
        sweep()
    assert WARNING in page() and OLD not in page()


@pytest.mark.parametrize(
    ("part", "error", "named"),
    [
        ("os.fsync", OSError(errno.ENOSPC, "No space left on device"), "No space left on device"),
        ("publish.status.page", ValueError(), "ValueError"),
    ],
)
def test_a_page_that_cannot_be_replaced_is_taken_down_and_the_consoles_say_why(sweep, officer, part, error, named):
    process = Process()
    sweep(process)
    warned(officer)
    with mock.patch(part, side_effect=error), pytest.raises(type(error)):
        sweep(process)
    assert folder.addresses() == {"/status/style.css", "/status/age.js"}
    assert [named in notice.text for notice in process.writer.notices()] == [True]
    assert site.writer.notices in notices._sources

    sweep(process)
    assert WARNING in page() and not list(process.writer.notices())
