"""Web Push. A warning does without it, so its trouble is never a fault."""

from collections.abc import Iterator
from functools import partial

from django.utils.translation import gettext as _

from dispatch import web_push
from dispatch.config import public_url
from dispatch.push_alarms import devices
from operations.readiness.check import Check, State
from publish.models import PushBatch, PushRun, PushSubscriber
from publish.push import runs, subscribing

_FAILING_AFTER = 3  # tries
_TOLERATED = 0.1  # the share of a message's subscribers that it may miss


def public_push() -> Iterator[Check]:
    check = partial(Check, "push", _("Push notifications"), page="push_settings")
    if not web_push.is_on():
        yield check(State.OFF, _("Switched off."))
        return
    count = _("Subscribers: %(count)d.") % {"count": PushSubscriber.objects.count()}
    alarms = devices.counts()
    count += " " + _("Devices for alarms: staff %(staff)d, partners %(partners)d.") % vars(alarms)
    last = PushRun.objects.filter(concerned__gt=0, ending__in=[PushRun.Ending.DONE, PushRun.Ending.STOPPED]).last()
    failing = sorted(set(PushBatch.objects.filter(failures__gte=_FAILING_AFTER).values_list("service", flat=True)))
    test = _("Send a test from the settings page, and see that this server can reach the internet.")
    if failing:
        finding = _("Messages are waiting for a push service that fails: %(names)s.") % {"names": ", ".join(failing)}
        yield check(State.WARNING, finding, test)
    elif last and not last.rehearsal and last.total - last.accepted > last.total * _TOLERATED:
        yield check(State.WARNING, runs.result(last), test)
    elif alarms.failing * 2 > alarms.staff + alarms.partners:
        finding = _("The last alarm or test failed for most devices of staff and partners.")
        yield check(State.WARNING, f"{count} {finding}", test)
    elif subscribing.is_full():
        yield check(State.WARNING, _("The list of subscribers is full."), _("Raise TWFP_PUSH_MOST."))
    elif not public_url().startswith("https:"):
        finding = _("Browsers subscribe only at a public address that begins with https://.")
        yield check(State.WARNING, f"{count} {finding}", _("Set the public address."))
    else:
        yield check(State.GOOD, count)
