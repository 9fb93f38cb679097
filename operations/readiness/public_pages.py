"""The public site's optional pages: the zones and their safe places, the banner and the statements' pages."""

from collections.abc import Iterator
from functools import partial

from django.utils.translation import gettext as _

from contacts.models import SafePlace, VulnerableArea
from contacts.safe_places.withholding import offered
from core.names import named
from operations.readiness.check import Check, State
from publish import memory, site
from publish.models import SiteSettings
from publish.pages import testing


def _with_no_place() -> Iterator[str]:
    places = offered(SafePlace.objects.defer("points"))
    return (name for pk, name in VulnerableArea.objects.values_list("pk", "name") if not places.get(pk))


def public_pages() -> Iterator[Check]:
    check = partial(Check, "public_pages", _("Zones on the public site"), page="public_site")
    edition, _stale = memory.held.current()
    # With no status page in the folder, the public site's own line says so.
    if edition and site.written_at() and (missing := testing.missing(edition)):
        finding = _("These public pages cannot be drawn, or are not in the public folder: %(pages)s.")
        remedy = _("Give the server's log to the administrator.")
        yield check(State.WARNING, finding % {"pages": named(missing)}, remedy)
    elif not SiteSettings.current().shows_zones:
        yield check(State.OFF, _("The public is not shown the zones or their safe places."))
    elif not VulnerableArea.objects.exists():
        yield check(State.WARNING, _("No zones are listed yet."))
    elif bare := list(_with_no_place()):
        finding = _("The zones are published, but these have no safe place: %(zones)s.")
        yield check(State.WARNING, finding % {"zones": named(bare)})
    else:
        yield check(State.GOOD, _("Every zone is published with its safe places."))
