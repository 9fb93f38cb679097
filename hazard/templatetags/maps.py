import json

from django import template
from django.urls import reverse
from django.utils.translation import gettext as _

from contacts import shores
from contacts.models import Country
from hazard.maps.extents import our_coast

register = template.Library()


@register.simple_tag(takes_context=True)
def map_base(context: template.Context) -> str:
    """What every map's script starts from, for its `data-base` attribute."""
    country = getattr(context.get("request"), "country", None) or Country.current()
    base = {
        "shores": reverse("hazard:shore", args=[0, 0, 0]).removesuffix("0/0/0.json"),
        "levels": [level._asdict() for level in shores.LEVELS],
        "units": shores.UNITS,
        "home": our_coast(country),
        "zoomIn": _("Zoom in"),
        "zoomOut": _("Zoom out"),
    }
    return json.dumps(base)
