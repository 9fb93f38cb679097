"""Running batches in this process: for a Celery task, for the sweep when no task comes, or for a caller who waits."""

import sys
import threading
import time
from contextlib import ExitStack
from datetime import timedelta

from django.core.mail import DNS_NAME
from django.db import connections
from django.utils import timezone

from dispatch import config
from dispatch.channels import EXTRAS, SENDERS, http, twilio_api
from dispatch.models import Channel
from dispatch.releasing import extras
from dispatch.sending import batches, claims
from dispatch.sending.waking import BATCH_SIZE, wake

_NEAR = timedelta(seconds=0.9)  # a batch waits for work that is due this soon; the sweep finds the rest
_UNTAKEN = timedelta(seconds=1)  # no task has come for work that has been due this long
EXTRAS_EVERY = 0.25  # seconds between looks for a new release

_running: dict[str, set[batches.Batch]] = {channel: set() for channel in Channel.values}
_admitting = threading.Lock()
# One batch of a channel claims at a time, so that one alone waits for the pace.
_claiming = {channel: threading.Lock() for channel in SENDERS}


def send_batch(channel: str, size: int = BATCH_SIZE) -> bool:
    """Send the most important of what is due. Returns whether the batch was full, so that another should follow.

    It does nothing if the channel already has its share of this process, so a slow channel holds up no other.
    """
    batch, running = batches.Batch(channel, size), _running[channel]
    with _admitting:
        if len(running) >= SENDERS[channel].batches:
            return False
        running.add(batch)
    try:
        try:
            with _claiming[channel]:
                batch.claim()
                batches.fill([batch], _NEAR.total_seconds())
        finally:
            batch.finish()
    finally:
        running.discard(batch)
    return not batch.room


def sweep() -> None:
    """Queue a task for each channel with work due, such as a retry. If the broker is failing, send from here."""
    now, idle = timezone.now(), [channel for channel in SENDERS if not _claiming[channel].locked()]
    for channel, due_at in claims.next_due(idle).items():
        if due_at < now + _NEAR:
            wake({channel: 1})
            if due_at < now - _UNTAKEN:
                threading.Thread(target=_send_here, args=[channel], name=f"sweep {channel}", daemon=True).start()


def _send_here(channel: str) -> None:
    try:
        while send_batch(channel):
            pass
    finally:
        connections.close_all()


def send_extras() -> None:
    """The extra channels' job. It uses no Celery thread, and returns when nothing of theirs is due or in flight."""
    own = [batches.Batch(channel, sys.maxsize) for channel in EXTRAS]
    for batch in own:
        _running[batch.channel].add(batch)
    try:
        while not batches.stopping.is_set():
            extras.queue_due()
            batches.fill(own, 0, EXTRAS_EVERY)
            if not any(batch.sends for batch in own):
                break
    finally:
        with ExitStack() as ending:  # each is finished, whatever becomes of another
            for batch in own:
                ending.callback(_running[batch.channel].discard, batch)
                ending.callback(batch.finish)


def send_due(seconds: float = 60) -> None:
    """Send all that is due now, on this thread's database connection, and return when the outcomes are written."""
    begin()
    extras.queue_due()
    every_channel = [batches.Batch(channel, sys.maxsize) for channel in (*SENDERS, *EXTRAS)]
    try:
        batches.fill(every_channel, 0, seconds)
    finally:
        for batch in every_channel:
            batch.finish()


def begin() -> None:
    """Call it when a worker starts."""
    batches.stopping.clear()


def finish() -> None:
    """Call it when a worker stops: claim no more and record what is in flight, so that nothing is repeated."""
    batches.stopping.set()
    deadline = time.monotonic() + claims.LEASE.total_seconds()
    while any(_running.values()) and time.monotonic() < deadline:
        time.sleep(0.05)


def prepare() -> None:
    """Start the threads, do the slow imports and load the certificates before the first warning needs them."""
    batches.start_threads()
    in_force = config.current()
    if config.has_twilio(in_force):
        http.prepare()
        twilio_api.account(in_force)
    if in_force.smtp_host:
        DNS_NAME.get_fqdn()  # each e-mail names this host, and with the internet down the look-up is slow
