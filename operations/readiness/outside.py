"""What the outside world can see: the public address, and the heartbeat."""

from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from urllib.parse import urlsplit

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.transport import LOOPBACK_HOSTS
from core.notices import Notice
from core.times import page_time
from dispatch.config import public_url
from operations import probes
from operations.models import Probe
from operations.readiness.check import Check, State

FRESH = timedelta(minutes=5)


def _fresh(target: Probe.Target, url: str) -> Probe | None:
    probe = probes.latest(target, url)
    return probe if probe and timezone.now() - probe.tried_at < FRESH else None


def public_address() -> Iterator[Check]:
    check = partial(Check, "public_address", _("Public address"))
    url = public_url()
    probe = _fresh(Probe.Target.PUBLIC_ADDRESS, url)
    set_it = _("Put TWFP behind HTTPS, set TWFP_PUBLIC_URL to that address, and restart.")
    if not url:
        yield check(State.WARNING, _("None is set, so partners cannot acknowledge by link or key press."), set_it)
    elif probe is None:
        finding = _("%(url)s has not been tried lately.") % {"url": url}
        yield check(State.WARNING, finding, _("Press “Check again”, or run “twfp doctor”."))
    elif probe.fault:
        finding = _("%(url)s does not lead here.") % {"url": url}
        remedy = _(
            "Check the web server, the proxy, its certificate and the name's DNS record. The proxy must send "
            "X-Forwarded-Proto, from 127.0.0.1 or the address in TWFP_TRUSTED_PROXY."
        )
        yield check(State.FAULT, f"{finding} {probes.explain(probe)}", remedy)
    elif urlsplit(url).hostname in {host.strip("[]") for host in LOOPBACK_HOSTS}:
        yield check(State.WARNING, _("%(url)s answers, but only on this computer.") % {"url": url}, set_it)
    elif not url.startswith("https:"):
        yield check(State.WARNING, _("%(url)s answers, but is not encrypted.") % {"url": url}, set_it)
    else:
        yield check(State.GOOD, _("%(url)s answered at %(time)s.") % {"url": url, "time": page_time(probe.tried_at)})


def public_address_notices() -> Iterator[Notice]:
    """Only for an address that used to answer: some networks cannot reach their own public address from inside."""
    probe = _fresh(Probe.Target.PUBLIC_ADDRESS, public_url())
    if probe and probe.fault and probe.answered_at:
        yield Notice(_("The public address has stopped answering, so partners may be unable to acknowledge."))


def heartbeat() -> Iterator[Check]:
    check = partial(Check, "heartbeat", _("Outside monitor"), page="operations:monitor")
    url = probes.monitor_url()
    probe = _fresh(Probe.Target.MONITOR, url)
    if not url:
        finding = _("None is set, so nobody is told if this whole machine stops.")
        yield check(State.OFF, finding, _("Enter the address of a monitor that expects a request every minute."))
    elif probe is None:
        yield check(
            State.WARNING,
            _("No heartbeat has been sent lately."),
            _("See that a worker is running, and that no work is stalled."),
        )
    elif probe.fault:
        finding = _("The monitor did not take the heartbeat.") + " " + probes.explain(probe)
        yield check(State.WARNING, finding, _("Check the monitor's address and the connection to the internet."))
    else:
        yield check(State.GOOD, _("It took a heartbeat at %(time)s.") % {"time": page_time(probe.tried_at)})
