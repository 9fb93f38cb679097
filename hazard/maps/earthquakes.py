"""The recent earthquakes, on the map with no event."""

from django.utils.translation import gettext as _

from hazard.maps.layer import Key, Layer, Mark, time_text
from hazard.maps.scene import Scene
from hazard.models import Earthquake
from hazard.quakes import recent

IN_VIEW_KM = 1000  # to frame one that is further off would lose our own coast


def lately(scene: Scene) -> Layer:
    quakes = [] if scene.event else [quake for quake in recent.notable() if quake.is_credible]
    return Layer(
        [_mark(quake) for quake in quakes],
        [_("When"), _("From us"), _("Depth")],
        [
            Key("quake", "M", _("Earthquake, with its magnitude")),
            Key("quake quake-marked", "M!", _("Probably felt, or meets the criteria for a threat")),
        ],
        note=_("From USGS, and from EMSC under CC BY 4.0. The warning centre is the authority."),
        headline=_("The earthquakes are made up.") if any(quake.made_up for quake in quakes) else "",
        extent=[
            (report.longitude, report.latitude)
            for report in (quake.leading for quake in quakes)
            if report.distance_km <= IN_VIEW_KM
        ],
    )


def _mark(quake: Earthquake) -> Mark:
    report = quake.leading
    depth = "" if report.depth_km is None else f"{report.depth_km:.0f} km"
    facts = [time_text(report.origin), f"{report.distance_km:.0f} km", depth]
    sign = "M?" if report.magnitude is None else f"M{report.magnitude:.1f}"
    look, sign = ("quake quake-marked", f"{sign}!") if recent.matters(quake) else ("quake", sign)
    return Mark(str(quake), look, facts, (report.longitude, report.latitude), sign)
