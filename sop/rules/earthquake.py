"""An earthquake that we know of from a feed or from the officer, and not from the warning centre."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from typing import Any, Protocol

from bulletins.territories import distance_km

SAME_ORIGIN = timedelta(minutes=2)
SAME_PLACE_KM = 300
SAME_MINUTE = timedelta(seconds=70)  # a bulletin gives no seconds
OTHER_MAGNITUDE = 1.0


class FirstProduct(StrEnum):
    """What the centre would probably issue first."""

    NONE = "none"
    INFORMATION = "information"
    WITHIN_300_KM = "300_km"
    WITHIN_1000_KM = "1000_km"
    WITHIN_3_HOURS = "3_hours"


class Figures(Protocol):
    @property
    def origin(self) -> datetime | None: ...
    @property
    def latitude(self) -> float | None: ...
    @property
    def longitude(self) -> float | None: ...
    @property
    def magnitude(self) -> float | None: ...


@dataclass(frozen=True)
class Located:
    origin: datetime
    latitude: float
    longitude: float
    magnitude: float | None = None
    depth_km: float | None = None
    place: str = ""
    feed: str = ""  # its name; none if the officer typed the figures
    listed_as: int | None = None  # its number in the list of earthquakes
    pinned: bool = False  # the officer chose it, so no other may take its place
    product: str = ""
    threatens: bool = False  # it meets the centre's criteria for a threat to us
    deleted: bool = False
    made_up: bool = False

    def dump(self) -> dict[str, Any]:
        return asdict(self) | {"origin": self.origin.isoformat()}

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> "Located | None":
        return cls(**{**stored, "origin": datetime.fromisoformat(stored["origin"])}) if stored else None


def is_same(one: Figures, other: Figures) -> bool:
    """Whether two sets of figures can be of one earthquake. A figure that is missing tells nothing apart."""
    if not (one.origin and other.origin) or (apart := abs(one.origin - other.origin)) > SAME_ORIGIN:
        return False
    # A foreshock's bulletin must not answer for the great earthquake that follows it.
    sizes = round(abs(one.magnitude - other.magnitude), 1) if one.magnitude and other.magnitude else 0
    if apart > SAME_MINUTE and sizes >= OTHER_MAGNITUDE:
        return False
    if one.latitude is None or one.longitude is None or other.latitude is None or other.longitude is None:
        return True
    return distance_km(one.latitude, one.longitude, other.latitude, other.longitude) <= SAME_PLACE_KM
