"""The words of the map and of "Am I in a zone?", in the active language. They travel in `zones.json`."""

from django.utils.translation import gettext as _

from contacts.models import Country
from publish.pages import wording as pages


def short_app_name() -> str:
    return _("Tsunami")


def for_script(country: Country) -> dict[str, str]:
    return {
        "locate": _("Am I in a zone?"),
        "private": _("Your position stays on your phone."),
        "inside": _("You are in an evacuation zone."),
        "edge": _("You are near the edge of an evacuation zone. Act as if you are in it."),
        "poor": _("Your position is too rough to tell. Near the sea, act as if you are in an evacuation zone."),
        "unmapped": _("This map cannot tell. Near the sea, act as if you are in an evacuation zone."),
        "shore": _("You are on or near the sea, where a tsunami is dangerous even outside the zones."),
        "away": _("This map may not cover where you are. Follow local official instructions."),
        "outside": _("You are outside the evacuation zones. In a tsunami, keep away from shores and low ground."),
        "outsideAlert": _(
            "The alert covers the coast outside the zones too. You are in no mapped zone, but follow the "
            "instructions above."
        ),
        "finding": _("Finding your position…"),
        "refused": _("This page may not use your position. Allow it in the browser's settings, or choose a zone."),
        "noPosition": _("Your phone gave no position. Switch on its location and try again, or choose a zone."),
        "noPlaces": _("In an evacuation, go inland or to high ground."),
        "position": _("Your position at %(time)s, to within %(distance)s."),
        "straight": _("Distances are in a straight line."),
        # Translators: eight directions, in this order, with commas between them.
        "compass": _("north, north-east, east, south-east, south, south-west, west, north-west"),
        "unknown": _("Present level not known"),
        "lastKnown": _("%(level)s (last known)"),
        "partial": _("Not every area at risk is on this map."),
        "choose": _("Choose a zone"),
        "all": _("All zones"),
        "zoomIn": _("Zoom in"),
        "zoomOut": _("Zoom out"),
        "rest": pages.rest(),
        **pages.kinds(),
        **{level: action for level, _name, action in pages.meanings(country)},
    }
