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
from hazard.maps import forecasts, gauges, neighbours, our_coast, waves
from hazard.maps.layer import Layer
from hazard.maps.scene import Scene

FRESH_SECONDS = 2
KEPT_SECONDS = 600
_building: dict[str, threading.Lock] = defaultdict(threading.Lock)


@dataclass(frozen=True)
class Source:
    key: str
    title: Any
    make: Callable[[Scene], Layer]
    # Besides the event's version, what it depends on. With none, it is built again every few seconds.
    stamp: Callable[[Scene], object] | None = None
    is_restricted: bool = False

    def layer(self, scene: Scene) -> Layer:
        return self._tried(scene)[0]

    def _tried(self, scene: Scene) -> tuple[Layer, bool]:
        with contained(f"Building the map's {self.key}"):
            return self.make(scene), True
        return Layer(fault=gettext("This layer could not be shown: %(layer)s.") % {"layer": self.title}), False

    def shared(self, scene: Scene) -> tuple[str, str]:
        """Its version and its JSON."""
        event = scene.event
        key = f"map:{self.key}:{event.pk if event else ''}:{translation.get_language()}"
        # The day counts, as today's times show no date.
        own = (event and (event.opened_at, event.version), scene.country.code, scene.country.zone, timezone.localdate())
        with _building[self.key]:
            held = cache.get(key, {})
            if held.get("own") == own and 0 <= time.time() - held["at"] < FRESH_SECONDS:
                return held["version"], held["json"]
            stamp = self._stamp(scene)
            if stamp is None or (held.get("own"), held.get("stamp")) != (own, stamp):
                layer, worked = self._tried(scene)
                about = {"title": str(self.title), "restricted": gettext("Not for the public") * self.is_restricted}
                text = json.dumps(layer.as_json() | about if layer else None, separators=(",", ":"))
                version = hashlib.blake2s(text.encode(), digest_size=6).hexdigest()
                held = {"own": own, "stamp": stamp if worked else None, "version": version, "json": text}
            cache.set(key, held | {"at": time.time()}, KEPT_SECONDS)
            return held["version"], held["json"]

    def _stamp(self, scene: Scene) -> str | None:
        with contained(f"Reading the stamp of the map's {self.key}"):
            return repr(self.stamp(scene)) if self.stamp else None
        return None


def _bulletins_only(scene: Scene) -> object:
    return scene.epicentre


# In the order in which their labels get room.
SOURCES = {
    source.key: source
    for source in (
        Source("zones", _("Zones"), our_coast.zones),
        Source("epicentre", _("Epicentre"), waves.epicentre),
        Source("front", _("Wave front (our estimate)"), waves.front),
        Source("hours", _("Hourly contours"), waves.hours, waves.contours_stamp),
        Source("minutes", _("Ten-minute contours"), waves.minutes, waves.contours_stamp),
        Source("towns", _("Towns"), our_coast.towns),
        Source("neighbours", _("Neighbours"), neighbours.threats, _bulletins_only),
        Source("gauges", _("Gauges"), gauges.stations),
        Source("reported", _("The centre's gauge readings"), gauges.reported, _bulletins_only),
        Source("polygons", _("Polygon table"), forecasts.table, forecasts.stamp, is_restricted=True),
        Source("kmz", _("The centre's KMZ"), forecasts.kmz, forecasts.stamp, is_restricted=True),
    )
}
