"""A program written against a release keeps working."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from bulletins.model import REHEARSALS, Mode
from tests.support.installation import ROOT
from tools.interface import breaks, takes_every_call
from twfp import __version__
from twfp.compat.table import MOVED_MODULES, OLD_NAMES

RECORDS = sorted((Path(__file__).parent / "releases").glob("*.txt"))


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], cwd=ROOT, capture_output=True, text=True)


def test_all_that_each_release_offered_is_still_offered():
    assert __version__ in [record.stem for record in RECORDS], "record this release: see tools/interface.py"
    done = python("-m", "tools.interface", *RECORDS)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("command vanished | --port", "is gone"),
        ("command serve | --port --token! --colour", "--colour is gone"),
        ("command serve | --port --token", "--token is now needed"),
        ("python dispatch.vanished | send()", "cannot be imported"),
        ("python dispatch.store | writing() vanished", "vanished is gone"),
        ("python dispatch.store | touch(names)", "touch(names) is now touch(topics)"),
    ],
)
def test_a_break_is_named(line, fault):
    found = list(breaks(line, {"command serve": ["--port", "--token!"]}))
    assert found[-1].endswith(fault)


@pytest.mark.parametrize(
    ("old", "new", "fits"),
    [
        ("(a,b=)", "(a,b=,c=,*,d=)", True),
        ("(a,*,b)", "(a,b=)", True),
        ("()", "(*args,**options)", True),
        ("(a,b=)", "(a,b)", False),
        ("(a,b)", "(b,a)", False),
        ("(a,b)", "(a,*,b)", False),
        ("(a)", "(a,*,b)", False),
        ("(a,**rest)", "(a)", False),
        ("(a)", "", False),
    ],
)
def test_a_signature_may_only_take_more_calls(old, new, fits):
    assert takes_every_call(old, new) is fits


@pytest.mark.parametrize(("old", "new"), MOVED_MODULES.items())
def test_a_moved_module_is_the_same_object_under_its_old_name(old, new):
    assert import_module(old) is import_module(new)
    assert import_module(old).__spec__.name == new


def test_an_old_name_works_as_a_programs_first_import_and_needs_no_more_than_it_did():
    done = python("-c", "import sys; from dispatch.sms import plain; print(plain('ok'), 'django.db' in sys.modules)")
    assert done.stdout == "ok False\n", done.stderr


def test_replaced_names_still_do_what_they_did():
    from dispatch import models as outbox
    from sop import models, signals

    assert outbox.Lane is outbox.RouteState and outbox.REHEARSALS is REHEARSALS
    assert signals.threat_opened is signals.threat_standing
    assert models.Mode.DRILL == Mode.DRILL and models.Mode.DRILL.label == "Drill"
    assert outbox.Mode.values == list(Mode)
    with pytest.raises(ImportError):
        from sop.models import Vanished  # noqa: F401


def test_each_app_with_an_old_name_switches_the_table_on_itself():
    for app in {name.partition(".")[0] for name in MOVED_MODULES | OLD_NAMES}:
        assert "import twfp.compat" in (ROOT / app / "__init__.py").read_text(), app
