"""The few words that a card or a post adds to a notice, in the active language."""

from django.conf import settings
from django.utils import dateformat
from django.utils.translation import gettext as _

from publish.statements.notices import Notice, Part


def issued(notice: Notice) -> str:
    """With the year, since pictures and posts are forwarded long after."""
    return dateformat.format(notice.at, "j M Y, H:i")


def where(part: Part, most: int) -> str:
    values = {"zones": ", ".join(part.zone_names[:most]), "count": len(part.zone_names[most:])}
    if not values["zones"]:
        return ""
    return (_("Where: %(zones)s and %(count)d more.") if values["count"] else _("Where: %(zones)s.")) % values


def arrival(part: Part) -> str:
    return _("Waves from %(time)s.") % {"time": f"{part.first_arrival:%H:%M}"} if part.first_arrival else ""


def demo() -> str:
    """An officer can share the demo's text and card with real people."""
    return _("Demo. Nothing here is real.") if settings.TWFP_DEMO else ""
