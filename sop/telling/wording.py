"""An event in plain words, in the active language: for the console, the log and the scripts' placeholders."""

import re
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from django.utils.formats import number_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from bulletins.model import Level, Mode, Threat
from contacts.levels import level_values
from contacts.models import Country
from sop.models import Action, Event, Sop, Source
from sop.rules.position import LEVEL_OF, PublicLevel
from sop.telling import earthquakes
from sop.tracking import clocks

LEVELS: dict[str, Any] = {
    Level.UP_TO_1M: gettext_lazy("waves of 0.3 to 1 m"),
    Level.UP_TO_3M: gettext_lazy("waves of 1 to 3 m"),
    Level.OVER_3M: gettext_lazy("waves over 3 m"),
    Level.POSSIBLE: gettext_lazy("hazardous waves possible"),
    Level.ADVISORY: gettext_lazy("tsunami advisory"),
    Level.WATCH: gettext_lazy("tsunami watch"),
    Level.WARNING: gettext_lazy("tsunami warning"),
}
FEET: dict[str, Any] = {
    Level.UP_TO_1M: gettext_lazy("1 to 3 ft"),
    Level.UP_TO_3M: gettext_lazy("3 to 10 ft"),
    Level.OVER_3M: gettext_lazy("over 10 ft"),
}
THREATS: dict[str, Any] = {
    Threat.THREATENED: gettext_lazy("Threatened"),
    Threat.UNDETERMINED: gettext_lazy("Undetermined"),
    Threat.NOT_THREATENED: gettext_lazy("Not threatened"),
    Threat.PASSED: gettext_lazy("Threat has passed"),
}
COLOURS: dict[str, Any] = {
    "green": gettext_lazy("green"),
    "yellow": gettext_lazy("yellow"),
    "orange": gettext_lazy("orange"),
    "red": gettext_lazy("red"),
}
TIME_TO_REACH_DEEP_WATER = timedelta(hours=1)  # for a crew to board, cast off and get clear of the shelf
_SMALL_WORDS = re.compile(r"(?<= )(?:Of|The|And|De|Del)\b|'S\b")


def remark(stored: Mapping[str, Any]) -> str:
    return str(_(stored["template"]) % stored["values"])


def place(printed: str) -> str:
    """The centre's name for a place, out of capitals."""
    return _SMALL_WORDS.sub(lambda word: word[0].lower(), printed.title())


def headline(event: Event, country: Country | None = None) -> str:
    """The answer to "are we threatened?", with no full stop."""
    values = {"country": (country or Country.current()).name, "level": LEVELS.get(event.level, "")}
    if event.sop == Sop.F:
        return _("National tsunami drill")
    if event.threat == Threat.THREATENED:
        if event.source == Source.FELT and event.level == Level.POSSIBLE:
            return _("Strong earthquake felt: treat %(country)s as threatened") % values
        return _("%(country)s is threatened, %(level)s") % values
    if event.threat == Threat.UNDETERMINED:
        if not event.routed_sop and not event.location:
            return _("A message could not be read: %(country)s may be threatened") % values
        return _("Not known yet whether %(country)s is threatened") % values
    if event.threat == Threat.NOT_THREATENED:
        if earthquakes.from_feed(event):
            return _("No tsunami is expected from this small earthquake")
        return _("%(country)s is not threatened") % values
    if event.threat == Threat.PASSED:
        return _("The warning centre says that the threat has passed")
    if event.starts_exercise:
        return _("PTWC has started an exercise: there is no tsunami")
    return _("Communications test: there is no tsunami") if event.sop == Sop.E else _("No verdict")


def name(event: Event) -> str:
    """What to call the event in a list."""
    if event.location:
        return " ".join([f"M{event.magnitude}" if event.magnitude else "", place(event.location)]).strip()
    if quake := earthquakes.from_feed(event):
        return earthquakes.name(quake)
    if event.source != Source.BULLETIN:
        return str(event.volcano.get("volcano") or event.get_source_display())
    if event.mode == Mode.TEST:
        return _("Start of an exercise") if event.starts_exercise else _("Communications test")
    return _("Message with no earthquake") if event.routed_sop else _("Unreadable message")


def staff_summary(event: Event, country: Country) -> str:
    parts = [_("Unverified:") if event.unverified else "", f"{headline(event, country)}."]
    if event.threat == Threat.THREATENED:
        parts.append(arrival_values(event.first_arrival, country, clocks.of(event))["eta"])
    if quake := earthquakes.from_feed(event):
        parts.append(earthquakes.in_short(quake))
    return " ".join(filter(None, parts))


def script_values(
    event: Event, country: Country, action: str = "", areas: Sequence[Mapping[str, Any]] = ()
) -> dict[str, str]:
    """A value for each of the scripts' placeholders."""
    listed = action == Action.EVACUATE_AREAS
    level = str(LEVELS.get(event.level, ""))
    forecast = f"{level} ({FEET[event.level]})" if event.level in FEET else level
    has_forecast = level and not (event.source == Source.FELT and event.level == Level.POSSIBLE)
    return {
        "country": country.name,
        "dmo": country.dmo_name,
        "focal_point": country.focal_point_name,
        "coasts": zone_count(len(areas)) if listed else _("all coasts"),
        "areas": ", ".join(area["name"] for area in areas) if listed else _("all coasts and outlying islands"),
        "level": level,
        "waves": _("Forecast: %(level)s.") % {"level": forecast} if has_forecast else "",
        "source": " ".join(filter(None, [_source(event, country, action), _volcano_in_full(event)])),
        "volcano": _volcano_in_short(event),
        "notice": _("The notice says: %(words)s") % {"words": sentence(event.note)} if _has_notice(event) else "",
        **level_values(country, LEVEL_OF.get(action, PublicLevel.WARNING).key),
        **arrival_values(event.first_arrival, country, clocks.of(event)),
    }


def zone_count(count: int) -> str:
    return ngettext("%(count)d zone", "%(count)d zones", count) % {"count": count}


def sentence(text: str) -> str:
    """Someone's own words, closed so that the next sentence does not run into them."""
    text = " ".join(text.split())
    return text if not text or text[-1] in ".!?…" else f"{text}."


def clock_time(moment: datetime, country: Country) -> str:
    return f"{moment.astimezone(country.zone):%H:%M}"


def arrival_values(moment: datetime | None, country: Country, clock: clocks.Clock = clocks.REAL) -> dict[str, str]:
    """The placeholders that go by the first wave's time."""
    left = moment - clock.now() if moment else timedelta()
    return _arrival(moment, country, left) | _for_vessels(has_time=left >= TIME_TO_REACH_DEEP_WATER)


def _arrival(moment: datetime | None, country: Country, left: timedelta) -> dict[str, str]:
    if moment is None:
        return {"eta": _("Waves may come soon."), "arrival": _("Waves may arrive at any time.")}
    times = {"time": clock_time(moment, country), "utc": f"{moment.astimezone(UTC):%H:%M}"}
    if left <= timedelta():
        return {
            "eta": _("Waves due since %(time)s.") % times,
            "arrival": _("Waves have been due since %(time)s local time (%(utc)s UTC).") % times,
        }
    return {
        "eta": _("First wave %(time)s.") % times,
        "arrival": _("The first wave is expected at %(time)s local time (%(utc)s UTC).") % times,
    }


def _for_vessels(*, has_time: bool) -> dict[str, str]:
    if has_time:
        return {
            "boats": _("Make for water over 100 m deep."),
            "vessels": _(
                "If you can get there before the wave, make for water over 100 m deep, and stay there. "
                "If you cannot, leave the vessel and go to high ground."
            ),
        }
    return {
        "boats": _("In port: leave boats. At sea: stay out."),
        "vessels": _(
            "There is no time to put to sea. If you are in harbour or close to the shore, leave the vessel and go to "
            "high ground. If you are already well out, stay out."
        ),
    }


def _has_notice(event: Event) -> bool:
    return event.source == Source.VOLCANO and bool(event.note)


def _volcano_values(event: Event) -> dict[str, object]:
    radius = event.volcano.get("radius_km")
    return {
        "volcano": event.volcano.get("volcano") or _("Volcano"),
        "colour": COLOURS.get(event.volcano.get("colour", ""), ""),
        "radius": number_format(f"{radius:g}") if radius else "",
    }


def _volcano_in_short(event: Event) -> str:
    if not event.volcano:
        return sentence(event.note) if _has_notice(event) else ""
    values = _volcano_values(event)
    named = f"{values['volcano']} {str(values['colour']).upper()}".strip()
    return " ".join([f"{named}.", _("Keep %(radius)s km away.") % values if values["radius"] else ""]).strip()


def _volcano_in_full(event: Event) -> str:
    if not event.volcano:
        return ""
    values = _volcano_values(event)
    named = _("The alert colour for %(volcano)s is %(colour)s.") if values["colour"] else _("It is %(volcano)s.")
    radius = _("Keep at least %(radius)s km away from it.") if values["radius"] else ""
    return f"{named} {radius}".strip() % values


def _source(event: Event, country: Country, action: str) -> str:
    if event.location and event.magnitude:
        values = {"magnitude": number_format(event.magnitude, 1), "place": place(event.location)}
        return _("Source: an earthquake of magnitude %(magnitude)s, %(place)s.") % values
    if event.location:
        return _("Source: %(place)s.") % {"place": place(event.location)}
    if quake := earthquakes.from_feed(event):
        is_calm = event.source == Source.SMALL and not event.severity and action in (Action.NO_THREAT, Action.INFORM)
        return earthquakes.for_the_public(quake, country, is_calm=is_calm)
    if event.source == Source.FELT:
        return _("A strong earthquake has been felt.")
    return _("A volcano may cause a tsunami.") if event.source == Source.VOLCANO else ""
