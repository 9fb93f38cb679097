"""Whether each zone's people have somewhere to go."""

from collections.abc import Iterator
from functools import partial

from django.utils.translation import gettext as _

from contacts.models import Country, SafePlace
from contacts.safe_places.ground import Ground
from contacts.safe_places.withholding import withheld
from core.names import named
from operations.readiness.check import Check, State


def safe_places() -> Iterator[Check]:
    check = partial(Check, "safe_places", _("Safe places"), page="contacts:places")
    ground, places = Ground(Country.current().territory), SafePlace.objects.exclude(kind=SafePlace.Kind.ROUTE)
    unsafe = withheld()
    served, findings = {place.zone_id for place in places if place.pk not in unsafe}, []
    if bare := [zone for pk, zone in ground.zones.items() if pk not in served]:
        findings.append(_("No safe place is listed for: %(names)s.") % {"names": named(bare)})
    if flooded := [place for place in places if place.pk in unsafe]:
        said = _("These lie inside an evacuation zone, and are withheld from the public: %(names)s.")
        findings.append(said % {"names": named(flooded)})
    if not ground.zones:
        yield check(State.OFF, _("No areas are listed."), _("List the vulnerable areas, and then their safe places."))
    elif findings:
        remedy = _("Give each zone an assembly point or a shelter outside every zone, or a tall refuge building.")
        yield check(State.WARNING, " ".join(findings), remedy)
    else:
        yield check(State.GOOD, _("Every zone has a safe place."))
