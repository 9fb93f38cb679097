from django import template

from contacts.models import SafePlace
from contacts.safe_places import figures, zone_map

register = template.Library()
register.simple_tag(zone_map.sign, name="place_sign")
register.simple_tag(zone_map.arrow, name="route_arrow")
register.filter("directions_in", SafePlace.directions_in)


@register.filter
def position(place: SafePlace) -> str:
    """A route is given by its two ends."""
    return figures.as_text(place.points[:1] + place.points[1:][-1:], " → ")
