"""Words for an earthquake that the warning centre has not spoken of."""

from typing import Any

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts.models import Country
from sop.models import Event, Source
from sop.rules.earthquake import FirstProduct, Located

PRODUCTS: dict[str, Any] = {
    FirstProduct.NONE: gettext_lazy("The centre will probably issue nothing."),
    FirstProduct.INFORMATION: gettext_lazy("The centre's first product will probably be a statement of no threat."),
    FirstProduct.WITHIN_300_KM: gettext_lazy(
        "The centre's first product will probably be a threat message for coasts within 300 km."
    ),
    FirstProduct.WITHIN_1000_KM: gettext_lazy(
        "The centre's first product will probably be a threat message for coasts within 1,000 km."
    ),
    FirstProduct.WITHIN_3_HOURS: gettext_lazy(
        "The centre's first product will probably be a threat message for coasts within three hours' travel."
    ),
}


def from_feed(event: Event) -> Located | None:
    """The earthquake of an event that rests on a feed, until a bulletin names it."""
    return event.located if event.source in (Source.FEED, Source.SMALL) and not event.location else None


def unsettled_besides(event: Event) -> str:
    """Large earthquakes that only a feed has told of. No message names them, so whoever confirms one must be told."""
    others = Event.objects.standing().filter(source=Source.FEED).exclude(pk=event.pk)
    untold = () if event.is_rehearsal else others.exclude(pk__in=Event.objects.threats())
    return ", ".join(name(quake) for other in untold if (quake := other.located))


def name(quake: Located) -> str:
    magnitude = f"M{quake.magnitude:.1f}" if quake.magnitude is not None else ""
    place = quake.place or position(quake.latitude, quake.longitude)
    return (", " if place[0].isdigit() else " ").join(filter(None, [magnitude, place]))


def position(latitude: float, longitude: float) -> str:
    return f"{abs(latitude):.2f}°{'N' if latitude >= 0 else 'S'} {abs(longitude):.2f}°{'E' if longitude > 0 else 'W'}"


def in_short(quake: Located) -> str:
    """For the duty staff's text."""
    return _("%(feed)s: %(earthquake)s.") % {"feed": quake.feed, "earthquake": name(quake)}


def outlook(quake: Located) -> str:
    if quake.deleted:
        return _("%(feed)s has deleted this earthquake.") % {"feed": quake.feed}
    basis = _("This is an estimate from %(feed)s's figures, and no word from the centre.") % {"feed": quake.feed}
    return f"{PRODUCTS.get(quake.product, '')} {basis}".strip()


def ring_the_centre(country: Country) -> str:
    return _("No bulletin has come. Ring PTWC on %(phone)s.") % {"phone": country.ptwc_phone}


def for_the_public(quake: Located, country: Country, *, is_calm: bool) -> str:
    """Only a small earthquake's figures are given. A large one's change, and the status page would change with them."""
    if not is_calm or quake.magnitude is None:
        return _("An earthquake has been detected.")
    return _("No tsunami is expected from the earthquake of magnitude %(magnitude)s at %(time)s (%(place)s).") % {
        "magnitude": number_format(f"{quake.magnitude:.1f}"),
        "time": f"{quake.origin.astimezone(country.zone):%H:%M}",
        "place": "; ".join(filter(None, [quake.place, quake.feed])),
    }
