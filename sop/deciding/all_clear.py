"""What an all clear rests on."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from bulletins.model import Kind, Threat
from contacts.models import Country
from sop.deciding.gauges import Gauge, latest_readings
from sop.models import Bulletin, Event
from sop.tracking import clocks
from sop.tracking.verdicts import in_order

QUIET_FOR = timedelta(hours=2)
DAMAGING_METRES = 0.3  # the height from which the centre counts a wave as a threat


@dataclass(frozen=True)
class Grounds:
    final_message: Bulletin | None
    gauges: list[Gauge]
    arrival: datetime  # ours; where the centre gave none, when the event began
    last_damaging_wave: datetime | None
    now: datetime

    @property
    def quiet_since_arrival(self) -> bool:
        return self.now >= self.arrival + QUIET_FOR

    @property
    def has_readings(self) -> bool:
        return any(gauge.reading.amplitude_m is not None for gauge in self.gauges)

    @property
    def quiet_since_last_wave(self) -> bool:
        """No reading is no sign of calm."""
        return self.now >= self.last_damaging_wave + QUIET_FOR if self.last_damaging_wave else self.has_readings

    @property
    def is_early(self) -> bool:
        return not (self.final_message and self.quiet_since_arrival and self.quiet_since_last_wave)


def grounds(event: Event, country: Country) -> Grounds:
    bulletins = in_order(event.bulletins.all())
    finals = [bulletin for bulletin in bulletins if bulletin.kind == Kind.FINAL and bulletin.trusted]
    damaging = [
        reading.time or bulletin.issued or bulletin.received_at
        for bulletin in bulletins
        for reading in bulletin.reading.gauges
        if (reading.amplitude_m or 0) >= DAMAGING_METRES
    ]
    return Grounds(
        final_message=finals[-1] if finals and event.threat == Threat.PASSED else None,
        gauges=latest_readings(bulletins, country),
        arrival=event.first_arrival or event.opened_at,
        last_damaging_wave=max(damaging, default=None),
        now=clocks.of(event).now(),
    )
