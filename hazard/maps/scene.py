"""What a map is of: one event, or the country with none."""

from dataclasses import dataclass
from functools import cached_property

from contacts.models import Country
from core.containment import contained
from hazard import arrivals, epicentres
from hazard.epicentres import Epicentre
from sop.models import Event


@dataclass
class Scene:
    country: Country
    event: Event | None = None
    in_review: bool = False  # for a report: each zone has the highest level that it reached
    waits: bool = False  # for contours that no worker has made, which takes a few seconds

    @cached_property
    def epicentre(self) -> Epicentre | None:
        return epicentres.of(self.event) if self.event else None

    @cached_property
    def places(self) -> list[arrivals.Row] | None:
        """None if they have failed, which must not take the zones' levels off the map."""
        with contained("Reading the arrival times for the map"):
            return arrivals.for_event(self.event) if self.event else arrivals.from_epicentre(None)
        return None
