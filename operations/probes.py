"""Outgoing checks: a request to the public address, and the heartbeat to an outside monitor."""

import os
import secrets
from datetime import timedelta
from email.utils import parsedate_to_datetime

import requests
from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from accounts.digests import digest
from core import workers
from dispatch.config import public_url
from logbook.log import record
from operations import stalls
from operations.models import Monitor, Probe

EVERY_SECONDS = 60
TIMEOUT = 5
PROOF_HEADER = "X-TWFP-Proof"
SETTLING = timedelta(seconds=60)  # for the web server and its proxy to start


def proof(challenge: str) -> str:
    """An answer that only this installation can give."""
    return salted_hmac("operations.probes", challenge, algorithm="sha256").hexdigest()


def monitor_from_environment() -> str:
    return os.environ.get("TWFP_HEARTBEAT_URL", "").strip()


def monitor_url() -> str:
    if settings.TWFP_DEMO:
        return ""
    return monitor_from_environment() or Monitor.objects.values_list("url", flat=True).first() or ""


@transaction.atomic
def set_monitor(url: str, by: object) -> None:
    if url:
        Monitor.objects.update_or_create(defaults={"url": url})
    else:
        Monitor.objects.all().delete()
    record("monitor.changed", _("Outside monitor set") if url else _("Outside monitor switched off"), by=by)


def latest(target: Probe.Target, url: str) -> Probe | None:
    return Probe.objects.filter(target=target, address=digest(url)).first()


def try_public_address() -> None:
    if base := public_url():
        challenge = secrets.token_hex(8)
        _try(Probe.Target.PUBLIC_ADDRESS, base, reverse("operations:proof", args=[challenge]), proof(challenge))


def watch_public_address() -> None:
    since = workers.running_since()
    if since and timezone.now() - since > SETTLING:
        try_public_address()


def send_heartbeat() -> None:
    """Only a worker calls this on a timer, so silence means that work is stalled, or that something is down."""
    if (url := monitor_url()) and not stalls.found():
        _try(Probe.Target.MONITOR, url)


def _try(target: Probe.Target, base: str, path: str = "", expected_proof: str | None = None) -> None:
    earlier = latest(target, base)
    probe = Probe(target=target, address=digest(base), answered_at=earlier.answered_at if earlier else None)
    # An error's own text would repeat the address, and the monitor's is a secret.
    try:
        with requests.get(base + path, timeout=TIMEOUT, allow_redirects=False, stream=True) as response:
            probe.status = response.status_code
            probe.clock_ahead = _ahead_of(response.headers.get("Date", ""))
            if not 200 <= response.status_code < 300:
                probe.fault = "status"
            elif expected_proof and response.headers.get(PROOF_HEADER) != expected_proof:
                probe.fault = "impostor"
    except requests.exceptions.SSLError:
        probe.fault = "certificate"
    except requests.Timeout:
        probe.fault = "timeout"
    except requests.ConnectionError:
        probe.fault = "connection"
    except (requests.RequestException, ValueError):
        probe.fault = "address"
    probe.tried_at = timezone.now()
    if not probe.fault:
        probe.answered_at = probe.tried_at
    probe.save()


def _ahead_of(date: str) -> float | None:
    try:
        return (timezone.now() - parsedate_to_datetime(date)).total_seconds()
    except (TypeError, ValueError):
        return None


def explain(probe: Probe) -> str:
    return {
        "status": _("It answered with HTTP status %(status)s.") % {"status": probe.status},
        "impostor": _("Something answered, but it was not this installation."),
        "certificate": _("Its HTTPS certificate was refused."),
        "timeout": _("It did not answer in time."),
        "connection": _("No connection could be made."),
        "address": _("It is not a usable web address."),
    }[probe.fault]
