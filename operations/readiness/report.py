import logging
from collections.abc import Callable, Iterable

from django.utils.translation import gettext as _

from operations.readiness import (
    languages,
    machine,
    outside,
    people,
    posts,
    public_map,
    public_pages,
    push,
    safe_places,
    traffic,
    whatsapp,
)
from operations.readiness.check import Check, State

logger = logging.getLogger(__name__)

Source = Callable[[], Iterable[Check]]

# The optional ways to reach people, in the order in which a Director would set them up.
REACHING: list[Source] = [
    safe_places.safe_places,
    public_pages.public_pages,
    public_map.public_map,
    push.public_push,
    posts.public_channels,
    whatsapp.whatsapp,
    languages.added_languages,
]
SOURCES: list[Source] = [
    machine.worker,
    traffic.routes_in,
    traffic.sending,
    traffic.channels_out,
    traffic.weekly_tests,
    outside.public_address,
    machine.clock,
    machine.disk,
    machine.public_site,
    people.duty_roster,
    people.duty_numbers,
    people.partners,
    people.reach,
    people.last_drill,
    people.printed_manual,
    machine.backup,
    outside.heartbeat,
    *REACHING,
]


def checks() -> list[Check]:
    """Every check, worst first. It makes no request, so it is quick when the internet is down."""
    return sorted(made(SOURCES), key=lambda check: list(State).index(check.state))


def made(sources: Iterable[Source]) -> list[Check]:
    found: list[Check] = []
    for source in sources:
        try:
            found.extend(source())
        except Exception:  # one broken check must not hide the others
            logger.exception("The readiness check %s failed", source.__name__)
            finding, remedy = _("This check could not be made."), _("Give the server's log to the administrator.")
            found.append(Check(source.__name__, source.__name__, State.FAULT, finding, remedy))
    return found


def verdict(found: list[Check]) -> str:
    counts = {state.value: sum(check.state is state for check in found) for state in State}
    if counts[State.FAULT]:
        return _("Not ready. Faults: %(fault)d. Things to check: %(warning)d.") % counts
    if counts[State.WARNING]:
        return _("No faults. Things to check: %(warning)d.") % counts
    return _("Ready.")
