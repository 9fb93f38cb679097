"""Whether the public map has enough to answer "Am I in a zone?"."""

from collections.abc import Iterator
from functools import partial

from django.utils.translation import gettext as _

from contacts.models import Country, VulnerableArea
from core.names import named
from operations.readiness.check import Check, State
from publish.models import SiteSettings


def public_map() -> Iterator[Check]:
    check = partial(Check, "public_map", _("The public map"), page="public_site")
    effect = _("Until that is mended, the map tells nobody that they are outside the zones.")
    if not SiteSettings.current().shows_zones:
        yield check(State.OFF, _("The public is not shown the zones or their safe places."))
    elif not VulnerableArea.objects.exists():
        yield check(State.OFF, _("No zones are listed yet."))
    elif undrawn := [name for name, outline in VulnerableArea.objects.values_list("name", "outline") if not outline]:
        yield check(State.WARNING, _("These zones have no outline: %(zones)s.") % {"zones": named(undrawn)}, effect)
    elif not Country.current().areas_complete:
        yield check(State.WARNING, _("The list of zones is not marked as complete."), effect)
    else:
        yield check(State.GOOD, _("Every zone is on the public map."))
