import json
import math
from argparse import ArgumentParser
from dataclasses import asdict
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from bulletins.territories import TERRITORIES
from hazard.travel import child, ends, grid, towns
from hazard.travel.fields import Range
from hazard.travel.sea import Sea


class Command(BaseCommand):
    help = "Estimate a tsunami's travel times from an epicentre. Needs no set-up and no database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--from", required=True, metavar="LAT,LON", help="the epicentre, such as --from=15,-60.5")
        parser.add_argument("--magnitude", required=True, metavar="M")
        places = parser.add_mutually_exclusive_group(required=True)
        places.add_argument("--country", metavar="CODE", help="a territory's forecast points and coastal towns")
        places.add_argument("--to", action="extend", nargs="+", metavar="LAT,LON", help="a place; give it many times")
        parser.add_argument("--json", action="store_true", help="print one line of JSON for each place")

    def handle(self, *args: Any, **options: Any) -> None:
        source = ends.source(*point("--from", options["from"]), magnitude(options["magnitude"]))
        if options["to"]:
            places = [(text, *point("--to", text)) for text in options["to"]]
        else:
            places = [(name, y, x) for name, _is_point, y, x in towns.with_forecast_points(code(options["country"]))]
        field = child.source_field(source, Sea())
        if not options["json"]:
            self.stdout.write("Estimated minutes after the earthquake. A wave can come sooner.")
        width = max(len(name) for name, *_ in places)
        for name, latitude, longitude in places:
            found = field.at(latitude, longitude)
            if options["json"]:
                times = asdict(found) if found else {"minutes": None, "earliest_minutes": None}
                self.stdout.write(json.dumps({"name": name, "latitude": latitude, "longitude": longitude, **times}))
            else:
                self.stdout.write(f"{name:{width}}  {in_words(found, grid.covers(latitude, longitude))}")


def in_words(found: Range | None, on_grid: bool) -> str:
    if found:
        return f"{math.floor(found.earliest_minutes):4} to {math.floor(found.minutes)}"
    return "no wave can reach it" if on_grid else "off the grid"


def point(option: str, text: str) -> tuple[float, float]:
    try:
        latitude, longitude = map(float, text.split(","))
    except ValueError:
        raise CommandError(f"{option} must be LAT,LON in degrees, such as 15,-60.5; it is {text!r}.") from None
    if not grid.covers(latitude, longitude):
        raise CommandError(
            f"{option}={text} is off the grid, which covers latitudes {grid.SOUTH} to {grid.NORTH} and longitudes "
            f"{grid.WEST} to {grid.EAST}. West is negative."
        )
    return latitude, longitude


def magnitude(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value <= 10:
        raise CommandError(f"--magnitude must be a number above 0 and at most 10; it is {text!r}.")
    return value


def code(text: str) -> str:
    if text.strip().upper() not in TERRITORIES:
        raise CommandError(f"Unknown country {text!r}. Give one of {', '.join(TERRITORIES)}.")
    return text.strip().upper()
