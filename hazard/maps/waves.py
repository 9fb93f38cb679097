"""The epicentre, and our estimate of how the wave spreads from it."""

from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from hazard import arrivals
from hazard.epicentres import CENTRE, OFFICER
from hazard.estimates import spreads
from hazard.maps.layer import Key, Layer, Mark, position_text, time_text
from hazard.maps.scene import Scene
from hazard.travel.contours import Contour
from sop.telling import wording


def epicentre(scene: Scene) -> Layer:
    if not (scene.event and (source := scene.epicentre)):
        return Layer()
    at = (source.longitude, source.latitude)
    given_by = {CENTRE: _("The warning centre"), OFFICER: _("An officer")}
    facts = {
        _("Located by"): given_by.get(source.given_by, source.given_by),
        _("When"): time_text(source.origin),
        _("Magnitude"): "" if source.magnitude is None else f"{source.magnitude:.1f}",
        _("Depth"): "" if source.depth_km is None else f"{source.depth_km:.0f} km",
        _("Latitude and longitude"): position_text(at),
        _("Distance"): f"{scene.country.territory.distance_km(source.latitude, source.longitude):.0f} km",
    }
    label = _("Epicentre") + (f" M{source.magnitude:.1f}" if source.magnitude else "")
    mark = Mark(wording.name(scene.event), "epicentre", list(facts.values()), at, "★", label)
    return Layer([mark], list(facts), [Key("epicentre", "★", _("Epicentre"))], extent=[at])


def hours(scene: Scene) -> Layer:
    if not (scene.event and scene.epicentre):
        return Layer()
    if not arrivals.on_grid(scene.event):
        return Layer(fault=_("The epicentre is outside the area for which travel times are worked out."))
    if (marks := _contours(scene, hourly=True)) is None:
        if not scene.event.is_open:
            return Layer(fault=_("This event's contours are no longer kept. Its report has them."))
        failed = spreads.fault(scene.epicentre)
        return Layer(
            fault=_("The contours could not be worked out.") if failed else _("The contours are not ready yet.")
        )
    return Layer(marks, [_("Our estimate")], [Key("line hour", "", _("Hourly contours (our estimate)"))])


def minutes(scene: Scene) -> Layer:
    marks = _contours(scene, hourly=False) or []
    return Layer(marks, [_("Our estimate")], [Key("line minute", "", _("Ten-minute contours (our estimate)"))])


def contours_stamp(scene: Scene) -> object:
    """They are large, so they are read again only when this changes."""
    source = arrivals.on_grid(scene.event) if scene.event else None
    return (
        scene.epicentre,
        scene.event and scene.event.is_open,
        source and (spreads.is_done(source) or spreads.fault(source)),
    )


def front(scene: Scene) -> Layer:
    if not (scene.event and scene.event.is_open and scene.epicentre and (line := arrivals.front(scene.event))):
        return Layer()
    moment = scene.epicentre.origin + timedelta(minutes=line.minutes)
    label = _("Wave front at %(time)s (our estimate)") % {"time": f"{timezone.localtime(moment):%H:%M}"}
    return Layer(
        [Mark(label, "line front", [_span(line)], label=label, lines=line.lines)],
        [_("Time since the earthquake")],
        [Key("line front", "", _("Wave front (our estimate)"))],
        note=_("It shows where a wave would be, and not that there is one. A wave can come sooner."),
    )


def _contours(scene: Scene, *, hourly: bool) -> list[Mark] | None:
    if not (scene.event and scene.epicentre) or (found := arrivals.contours(scene.event, scene.waits)) is None:
        return None
    marks = []
    for line in found:
        if (line.minutes % 60 == 0) == hourly:
            moment, span = scene.epicentre.origin + timedelta(minutes=line.minutes), _span(line)
            look = "line hour" if hourly else "line minute"
            marks.append(Mark(span, look, [time_text(moment)], label=span, lines=line.lines))
    return marks


def _span(line: Contour) -> str:
    whole, rest = divmod(line.minutes, 60)
    return " ".join([f"{whole} h"] * bool(whole) + [f"{rest} min"] * bool(rest))
