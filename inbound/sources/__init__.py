"""One module for each kind of route. Each fills a `Haul` and stores nothing."""

from collections.abc import Callable
from dataclasses import dataclass

from inbound.models import Kind, Route
from inbound.sources import folder, mailbox, tsunami_gov, weather_gov
from inbound.sources.base import Haul


@dataclass(frozen=True)
class Source:
    fetch: Callable[[Route, Haul], None]
    probe: Callable[[Route], list[str]]  # tests the connection, and describes what it found
    longest_wait: int  # the longest back-off after failures, in seconds


SOURCES: dict[str, Source] = {
    Kind.MAILBOX: Source(mailbox.fetch, mailbox.probe, 120),
    Kind.FOLDER: Source(folder.fetch, folder.probe, 10),
    Kind.TSUNAMI_GOV: Source(tsunami_gov.fetch, tsunami_gov.probe, 60),
    Kind.WEATHER_GOV: Source(weather_gov.fetch, weather_gov.probe, 120),
}
