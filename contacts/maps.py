"""The maps, as inline SVG. A page that shows one links `contacts/map.css`."""

from collections.abc import Iterable, Sequence

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from bulletins.model import Arrival
from bulletins.territories import TERRITORIES
from contacts.coastlines import Frame, path
from contacts.drawing import Drawing
from contacts.geometry import Box, Point
from contacts.models import Country, VulnerableArea


def regional_map(country: Country, epicentre: tuple[float, float] | None, arrivals: Sequence[Arrival]) -> SafeString:
    """Our country, the epicentre as (latitude, longitude), and the forecast arrivals in local time."""
    home = [(point.longitude, point.latitude) for point in country.territory.points]
    located = [(arrival, place) for arrival in sorted(arrivals, key=lambda a: a.time) if (place := _place(arrival))]
    ours = [(arrival, place) for arrival, place in located if arrival.territory == country.code]
    source = [(epicentre[1], epicentre[0])] if epicentre else []
    frame = Frame.showing(home + source, least_degrees=6)

    def caption(arrival: Arrival) -> str:
        return f"{arrival.place.title()} {arrival.time.astimezone(country.zone):%H:%M}"

    drawing = Drawing(frame, country.code)
    for arrival, place in located:
        if arrival.territory != country.code:
            drawing.dot(frame.place(*place), caption(arrival), ours=False)
    for place in source:
        drawing.star(frame.place(*place))
    for title, place in [(caption(arrival), place) for arrival, place in ours] or [(country.name, home[0])]:
        drawing.dot(frame.place(*place), title, ours=True)
    # Label the earliest arrival first, so that it gets the best place.
    for arrival, place in ours[:1]:
        drawing.label(frame.place(*place), caption(arrival), "map-arrival")
    for place in source:
        drawing.label(frame.place(*place), _("Epicentre"), "map-source")
    drawing.label(frame.place(*(ours[0][1] if ours else home[0])), country.name)
    for arrival, place in ours[1:]:
        drawing.label(frame.place(*place), caption(arrival), "map-arrival")

    name = [_("Map of the sea around %(country)s.") % {"country": country.name}]
    if epicentre:
        name.append(_("The epicentre is %(km)d km away.") % {"km": round(country.territory.distance_km(*epicentre))})
    if ours:
        name.append(_("Arrivals in local time: %(list)s.") % {"list": ", ".join(caption(a) for a, _at in ours)})
    return drawing.svg(" ".join(name))


def areas_map(country: Country, areas: Iterable[VulnerableArea]) -> SafeString:
    """The outlines of Attachment B. It is empty if no area has one."""
    outlined = [area for area in areas if area.outline]
    if not outlined:
        return SafeString()
    frame = Frame.showing([(x, y) for area in outlined for ring in area.outline for x, y in ring], least_degrees=0.4)
    drawing = Drawing(frame, country.code, is_close=True)
    centres = []
    for area in outlined:
        rings = [[frame.place(x, y) for x, y in ring] for ring in area.outline]
        drawing.add(
            '<path class="map-area" d="{}" fill="#b3140f" fill-opacity=".45" fill-rule="evenodd" stroke="#b3140f"'
            ' stroke-width="1.5"><title>{}</title></path>',
            path(rings),
            area.name,
        )
        box = Box.around(max(rings, key=len))
        centres.append(((box.left + box.right) / 2, (box.top + box.bottom) / 2))
        drawing.taken.append(Box.around(centres[-1:], 10))
    for area, centre in zip(outlined, centres, strict=True):
        drawing.label(centre, area.name)
    return drawing.svg(_("Map of the vulnerable areas: %(names)s.") % {"names": ", ".join(map(str, outlined))})


def _place(arrival: Arrival) -> Point | None:
    """The bulletin's coordinates, or else those of the forecast point with that name."""
    if arrival.longitude is not None and arrival.latitude is not None:
        return arrival.longitude, arrival.latitude
    territory = TERRITORIES.get(arrival.territory or "")
    points = territory.points if territory else ()
    return next(((point.longitude, point.latitude) for point in points if point.name == arrival.place.upper()), None)
