"""The worker, the clock, the disk, the public folder and the last backup."""

import shutil
import subprocess
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial

from django.conf import settings
from django.db import connection
from django.template.defaultfilters import filesizeformat
from django.utils import timezone
from django.utils.translation import gettext as _

from core import workers
from core.notices import Notice
from core.templatetags.twfp import duration
from core.times import page_time
from logbook.models import Entry
from operations import probes
from operations.models import Probe
from operations.readiness.check import Check, State
from publish import site

CLOCK_TOLERANCE = 30  # seconds; about as much as a two-factor code allows
DISK_LOW = 1024**3
DISK_FULL = 200 * 1024**2
PUBLIC_SITE_OLD = timedelta(minutes=3)
BACKUP_EVERY = timedelta(days=7)


def worker() -> Iterator[Check]:
    check = partial(Check, "worker", _("Worker"))
    seen = workers.last_seen()
    if workers.alive(within=workers.BREAK) and (stalled := workers.stopped_jobs()):
        finding = _("It is running, but this work is not getting done: %(names)s.") % {"names": ", ".join(stalled)}
        yield check(State.FAULT, finding, _("Read the server's log, and restart the worker."))
        return
    if workers.alive(within=workers.BREAK):
        yield check(
            State.GOOD, _("Running since %(time)s.") % {"time": page_time(workers.running_since() or timezone.now())}
        )
        return
    finding = (
        _("No worker has run since %(time)s.") % {"time": page_time(seen)} if seen else _("No worker has run yet.")
    )
    command = "twfp worker" if settings.REDIS_URL else "twfp serve"
    remedy = _("Start “%(command)s”. Until then nothing is fetched or sent.") % {"command": command}
    yield check(State.FAULT, finding, remedy)


def system_keeps_time() -> bool | None:
    """Whether the system reports that its clock is synchronised by NTP; None if it cannot tell."""
    command = ["timedatectl", "show", "--property=NTPSynchronized", "--value"]
    try:
        answer = subprocess.run(command, capture_output=True, text=True, timeout=2).stdout
    except (OSError, subprocess.TimeoutExpired):
        return None
    return {"yes": True, "no": False}.get(answer.strip())


def _other_clocks() -> Iterator[tuple[str, float]]:
    """The other clocks that we can compare with, each with the seconds by which ours is ahead."""
    monitor = probes.latest(Probe.Target.MONITOR, probes.monitor_url())
    if monitor and monitor.clock_ahead is not None and timezone.now() - monitor.tried_at < timedelta(hours=1):
        yield "monitor", monitor.clock_ahead
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT clock_timestamp()")
            yield "database", (timezone.now() - cursor.fetchone()[0]).total_seconds()


def clock() -> Iterator[Check]:
    check = partial(Check, "clock", _("Clock"))
    remedy = _("Set the server's clock, and have it follow a time server (NTP). Every countdown depends on it.")
    others = dict(_other_clocks())
    wrong = {
        "monitor": _("It differs from the outside monitor's clock by %(span)s."),
        "database": _("It differs from the database server's clock by %(span)s."),
    }
    for name, ahead in others.items():
        if abs(ahead) > CLOCK_TOLERANCE:
            yield check(State.FAULT, wrong[name] % {"span": duration(abs(ahead))}, remedy)
            return
    now = timezone.now()
    newest: datetime | None = Entry.objects.order_by("-at").values_list("at", flat=True).first()
    if "monitor" in others:
        yield check(State.GOOD, _("It agrees with the outside monitor's clock."))
    elif system_keeps_time():
        yield check(State.GOOD, _("It follows a time server."))
    elif newest and newest - now > timedelta(seconds=CLOCK_TOLERANCE):
        finding = _("It has gone backwards: the log already has an entry at %(time)s.") % {
            "time": page_time(newest, dated=True)
        }
        yield check(State.FAULT, finding, remedy)
    else:
        finding = _("It reads %(time)s, and nothing here confirms that.") % {"time": page_time(now, dated=True)}
        yield check(State.WARNING, finding, remedy)


def disk() -> Iterator[Check]:
    free = shutil.disk_usage(settings.TWFP_HOME).free
    state = State.FAULT if free < DISK_FULL else State.WARNING if free < DISK_LOW else State.GOOD
    remedy = "" if state is State.GOOD else _("Free some space. On a full disk no bulletin or decision can be stored.")
    yield Check(
        "disk", _("Disk"), state, _("%(size)s free for the data folder.") % {"size": filesizeformat(free)}, remedy
    )


def disk_notices() -> Iterator[Notice]:
    if shutil.disk_usage(settings.TWFP_HOME).free < DISK_FULL:
        yield Notice(_("The server's disk is almost full. Tell the administrator now."), grave=True)


def public_site() -> Iterator[Check]:
    check = partial(Check, "public_site", _("Public site"))
    written, values = site.written_at(), {"folder": settings.TWFP_PUBLIC_DIR}
    if written and timezone.now() - written < PUBLIC_SITE_OLD:
        yield check(State.GOOD, _("Its files in %(folder)s are up to date.") % values)
    else:
        remedy = _("See that TWFP is running, and that this is a folder that it may write to (TWFP_PUBLIC_DIR).")
        yield check(State.WARNING, _("Its files in %(folder)s are missing or out of date.") % values, remedy)


def backup() -> Iterator[Check]:
    check = partial(Check, "backup", _("Last backup"))
    remedy = _("Run “twfp backup FILE” every day, and copy the file to another building.")
    last = Entry.objects.filter(action="backup.made").last()
    if last is None:
        yield check(State.WARNING, _("No backup has been made."), remedy)
    elif timezone.now() - last.at > BACKUP_EVERY:
        yield check(
            State.WARNING, _("Made on %(time)s, over a week ago.") % {"time": page_time(last.at, dated=True)}, remedy
        )
    else:
        yield check(State.GOOD, _("Made on %(time)s.") % {"time": page_time(last.at, dated=True)})
