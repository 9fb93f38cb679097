import logging
from collections.abc import Callable, Iterable

from django.utils.translation import gettext as _

from operations.readiness import (
    languages,
    machine,
    outside,
    people,
    posts,
    public_pages,
    push,
    safe_places,
    traffic,
    whatsapp,
)
from operations.readiness.check import Check, State

logger = logging.getLogger(__name__)

SOURCES: list[Callable[[], Iterable[Check]]] = [
    machine.worker,
    traffic.routes_in,
    traffic.sending,
    traffic.channels_out,
    traffic.weekly_tests,
    whatsapp.whatsapp,
    outside.public_address,
    machine.clock,
    machine.disk,
    machine.public_site,
    push.public_push,
    posts.public_channels,
    public_pages.public_pages,
    people.duty_roster,
    people.duty_numbers,
    people.partners,
    people.reach,
    safe_places.safe_places,
    languages.added_languages,
    people.last_drill,
    people.printed_manual,
    machine.backup,
    outside.heartbeat,
]


def checks() -> list[Check]:
    """Every check, worst first. It makes no request, so it is quick when the internet is down."""
    found: list[Check] = []
    for source in SOURCES:
        try:
            found.extend(source())
        except Exception:  # one broken check must not hide the others
            logger.exception("The readiness check %s failed", source.__name__)
            finding, remedy = _("This check could not be made."), _("Give the server's log to the administrator.")
            found.append(Check(source.__name__, source.__name__, State.FAULT, finding, remedy))
    return sorted(found, key=lambda check: list(State).index(check.state))


def verdict(found: list[Check]) -> str:
    counts = {state.value: sum(check.state is state for check in found) for state in State}
    if counts[State.FAULT]:
        return _("Not ready. Faults: %(fault)d. Things to check: %(warning)d.") % counts
    if counts[State.WARNING]:
        return _("No faults. Things to check: %(warning)d.") % counts
    return _("Ready.")
