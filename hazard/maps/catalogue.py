"""Every layer, each built apart from the others and shared between the maps that are open."""

import hashlib
import json
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.core.cache import cache
from django.utils import timezone, translation
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.containment import contained
from hazard.maps import earthquakes, forecasts, gauges, neighbours, our_coast, partners, waves
from hazard.maps.layer import Layer
from hazard.maps.scene import Scene

FRESH_SECONDS = 3
STALE_SECONDS = 15
KEPT_SECONDS = 600
WAIT_SECONDS = 0.2
_building: dict[str, threading.Lock] = defaultdict(threading.Lock)


def _digest(text: str) -> str:
    return hashlib.blake2s(text.encode(), digest_size=6).hexdigest()


class Built:
    """A layer as the browser gets it."""

    def __init__(self, text: str, stamp: str | None = None, event_version: int | None = None) -> None:
        self.json, self.version, self.stamp, self.event_version = text, _digest(text), stamp, event_version
        self.at = time.time()

    @property
    def age(self) -> float:
        return abs(time.time() - self.at)


@dataclass(frozen=True)
class Source:
    key: str
    title: Any
    make: Callable[[Scene], Layer]
    # All that it depends on. With none, it is built again every few seconds.
    stamp: Callable[[Scene], object] | None = None
    is_restricted: bool = False

    def layer(self, scene: Scene) -> Layer:
        with contained(f"Building the map's {self.key}"):
            return self.make(scene)
        return self._failure()

    def _failure(self) -> Layer:
        return Layer(fault=gettext("This layer could not be shown: %(layer)s.") % {"layer": self.title})

    def shared(self, scene: Scene) -> Built:
        """While one request builds it, the others take the last one. So a slow layer cannot use up the server."""
        event, country = scene.event, scene.country
        # The day counts, as today's times show no date.
        of = (event and (event.pk, event.opened_at), country.code, country.time_zone, timezone.localdate())
        key = f"map:{self.key}:{_digest(repr(of))}:{translation.get_language()}"
        held: Built | None = cache.get(key)
        if held and held.age < FRESH_SECONDS and held.event_version == (event and event.version):
            return held
        held_will_do = held is not None and held.age < STALE_SECONDS
        if not _building[self.key].acquire(timeout=0 if held_will_do else WAIT_SECONDS):
            late = gettext("This layer is not ready yet: %(layer)s.") % {"layer": self.title}
            return held if held and held_will_do else Built(self._as_json(Layer(fault=late)))
        try:
            built = self._built(scene, held)
            cache.set(key, built, KEPT_SECONDS)
            return built
        finally:
            _building[self.key].release()

    def _as_json(self, layer: Layer) -> str:
        about = {"title": str(self.title), "restricted": gettext("Not for the public") if self.is_restricted else ""}
        return json.dumps(layer.as_json() | about if layer else None, separators=(",", ":"), allow_nan=False)

    def _built(self, scene: Scene, held: Built | None) -> Built:
        version = scene.event.version if scene.event else None
        with contained(f"Building the map's {self.key}"):
            stamp = repr(self.stamp(scene)) if self.stamp else None
            text = held.json if held and stamp and held.stamp == stamp else self._as_json(self.make(scene))
            return Built(text, stamp, version)
        return Built(self._as_json(self._failure()), None, version)


def _bulletins_only(scene: Scene) -> object:
    return scene.epicentre, scene.event and scene.event.version


# In the order in which their labels get room.
SOURCES = {
    source.key: source
    for source in (
        Source("zones", _("Zones"), our_coast.zones),
        Source("partners", _("Partners’ reports"), partners.reports),
        Source("epicentre", _("Epicentre"), waves.epicentre),
        Source("earthquakes", _("Recent earthquakes"), earthquakes.lately),
        Source("front", _("Wave front (our estimate)"), waves.front),
        Source("hours", _("Hourly contours (our estimate)"), waves.hours, waves.contours_stamp),
        Source("minutes", _("Ten-minute contours (our estimate)"), waves.minutes, waves.contours_stamp),
        Source("towns", _("Towns"), our_coast.towns),
        Source("neighbours", _("Neighbours"), neighbours.threats, _bulletins_only),
        Source("gauges", _("Gauges"), gauges.stations),
        Source("reported", _("The centre's gauge readings"), gauges.reported, _bulletins_only),
        Source("polygons", _("Polygon table"), forecasts.table, forecasts.stamp, is_restricted=True),
        Source("kmz", _("The centre's KMZ"), forecasts.kmz, forecasts.stamp, is_restricted=True),
    )
}
