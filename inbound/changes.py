"""The Director's changes to a route, and testing its connection."""

import queue
import threading

from django.conf import settings
from django.db import connections, transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from bulletins.text import storable
from contacts.models import Staff
from inbound.forms import SECRETS, RouteForm
from inbound.models import Route
from inbound.sources import SOURCES
from inbound.sources.base import RouteError
from logbook.log import record

TRIAL_SECONDS = 30
_WHERE = {"address", "port", "username", "mail_folder"}  # changing any of these resets the route's position


def _afresh() -> dict[str, object]:
    """Field values that make the route due now. Clearing the claim stops a running poll from storing anything."""
    return {"claim": None, "claimed_until": None, "failures": 0, "due_at": timezone.now()}


def _from_the_start(on: bool) -> dict[str, object]:
    history = dict.fromkeys(("tried_at", "caught_up_at", "heard_at", "quiet_since"))
    return _afresh() | history | {"position": {}, "switched_on_at": timezone.now() if on else None}


def _moved(route: Route) -> dict[str, object]:
    return _from_the_start(route.is_on) | {"succeeded_at": None, "moved_at": timezone.now()}


@transaction.atomic
def save(form: RouteForm, by: Staff) -> Route:
    route: Route = form.save(commit=False)
    if route.pk:
        moved = _moved(route) if _WHERE & set(form.changed_data) else _afresh()
        # Only the settings: a worker may have moved the position since the form was loaded.
        Route.objects.filter(pk=route.pk).update(**form.cleaned_data, **moved)
        action, summary, names = "route.changed", _("Changed the route “%(route)s”."), form.changed_data
    else:
        route.save()
        action, summary, names = "route.added", _("Added the route “%(route)s”."), list(form.fields)
    values = {name: "[hidden]" if name in SECRETS else form.cleaned_data[name] for name in names}
    record(action, summary % {"route": route}, by=by, topic=route.topic, settings=values)
    return route


@transaction.atomic
def switch(route: Route, on: bool, by: Staff) -> None:
    if Route.objects.filter(pk=route.pk, switched_on_at__isnull=on).update(**_from_the_start(on)):
        summary = _("Switched on the route “%(route)s”.") if on else _("Switched off the route “%(route)s”.")
        record("route.switched", summary % {"route": route}, by=by, topic=route.topic, on=on)


@transaction.atomic
def remove(route: Route, by: Staff) -> None:
    """Its bulletins and receipts stay."""
    record("route.removed", _("Removed the route “%(route)s”.") % {"route": route}, by=by, topic=route.topic)
    route.delete()


def try_out(route: Route) -> list[str]:
    """Connect and describe what is there, or raise RouteError. It stores no bulletin and leaves the position alone."""
    if settings.TWFP_DEMO:
        raise RouteError(_("The demo reads no mailbox, folder or feed."))
    answer: queue.Queue[list[str] | Exception] = queue.Queue()
    language, zone = translation.get_language(), timezone.get_current_timezone()

    def probe() -> None:
        try:
            with translation.override(language), timezone.override(zone):
                answer.put(SOURCES[route.kind].probe(route))
        except Exception as error:
            answer.put(error)
        finally:
            connections.close_all()

    # On a thread, because a network folder can hang for ever.
    threading.Thread(target=probe, daemon=True).start()
    try:
        found = answer.get(timeout=TRIAL_SECONDS)
    except queue.Empty:
        raise RouteError(_("No answer came in time.")) from None
    if isinstance(found, Exception):
        raise found
    return [storable(line) for line in found]
