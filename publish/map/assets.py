"""The map's files that come with TWFP. Each address carries a hash, by which a phone knows what it has."""

from functools import cache
from hashlib import blake2s
from importlib.resources import files
from importlib.resources.abc import Traversable

from django.conf import settings
from django.urls import reverse

_OWN = files("publish.map") / "data"
_VENDOR: Traversable = settings.BASE_DIR / "static/core/vendor"
_SCRIPTS = ("geometry", "verdict", "words", "drawing", "locating", "page")

# By route: the path under /status/, and the sources. They are joined, because each request costs a choked network.
APP = {"app_script": ("app.js", [_OWN / "app.js"])}
ICONS = {f"icon_{size}": (f"icon-{size}.png", [_OWN / f"icon-{size}.png"]) for size in (180, 192, 512)}
MAP = {
    "map_script": ("map/map.js", [_OWN / f"{name}.js" for name in _SCRIPTS]),
    "map_style": ("map/map.css", [_VENDOR / "leaflet.css", _OWN / "map.css"]),
    "leaflet": ("map/leaflet.js", [_VENDOR / "leaflet.js"]),
}
ALL: dict[str, tuple[str, list[Traversable]]] = {**APP, **ICONS, **MAP}


@cache
def content(name: str) -> bytes:
    return b"\n".join(source.read_bytes() for source in ALL[name][1])


@cache
def version(name: str) -> str:
    return digest(content(name))


def address(name: str) -> str:
    return f"{reverse(f'publish:{name}')}?{version(name)}"


@cache
def release() -> str:
    """Changes with the code that writes the map's data, or that reads it."""
    writers = (files("publish.map") / f"{name}.py" for name in ("coast", "packing", "zones"))
    return digest(b"".join([content("map_script"), *(each.read_bytes() for each in writers)]))


@cache
def worker_source() -> str:
    return (_OWN / "worker.js").read_text("utf-8")


def digest(value: str | bytes) -> str:
    return blake2s(value.encode() if isinstance(value, str) else value, digest_size=4).hexdigest()
