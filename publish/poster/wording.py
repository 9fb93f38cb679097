"""The poster's fixed words, in the active language."""

from django.utils.translation import gettext as _
from django.utils.translation import ngettext


def words() -> dict[str, str]:
    return {
        "title": _("Tsunami evacuation"),
        "feel": _("Strong or long shaking"),
        "see": _("The sea draws back or rises"),
        "hear": _("A roar from the sea"),
        "act": _("Any one of these? Go inland or to high ground at once. Do not wait for an official message."),
        "stay": _("More waves may come. Keep away from all coasts until the all clear."),
        "zone": _("Leave this zone"),
        "sea": _("Sea"),
        "assembly": _("Assembly point"),
        "shelter": _("Shelter"),
        "refuge": _("Tall refuge building"),
        "route": _("Evacuation route"),
        "scan": _("Scan for alerts"),
        "radio": _("Listen to the radio for alerts."),
        "no_places": _("No safe place is listed yet. Go as far inland and as high as you can."),
        "demo": _("Demo. Nothing here is real."),
    }


def more(count: int) -> str:
    return ngettext("%(count)d more place is not shown.", "%(count)d more places are not shown.", count) % {
        "count": count
    }
