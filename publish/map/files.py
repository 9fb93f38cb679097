"""This package's entries in `publish.files`."""

from collections.abc import Callable
from functools import partial

from contacts import safe_places
from contacts.models import Country
from publish.map import assets, coast, manifest, offline, zones
from publish.models import SiteSettings
from publish.public_file import Draft, PublicFile


def _if_shown(draw: Callable[[Draft], str | bytes], draft: Draft) -> str | bytes | None:
    return draw(draft) if draft.edition.position.site.shows_zones else None


def _packaged(name: str) -> PublicFile:
    def draw(_draft: Draft) -> bytes:
        return assets.content(name)

    path = assets.ALL[name][0]
    return PublicFile(name, path, partial(_if_shown, draw) if name in assets.MAP else draw, version=lambda: name)


def _coast(draft: Draft) -> str:
    return coast.draw(draft.edition.country)


def _zones(draft: Draft) -> str:
    return zones.draw(draft.edition.country, draft.language)


def _version() -> str:
    return zones.version(Country.current())


def app() -> dict[str, object]:
    return {"app": {name: assets.address(name) for name in assets.ALL}}


def context() -> dict[str, object]:
    return {"map_version": _version() if SiteSettings.current().shows_zones else ""}


FILES = [
    *map(_packaged, assets.ALL),
    PublicFile("manifest", "app.webmanifest", manifest.draw, in_each_language=True),
    PublicFile("map_zones", "map/zones.json", partial(_if_shown, _zones), in_each_language=True, version=_version),
    PublicFile("map_coast", "map/coast.json", partial(_if_shown, _coast), version=safe_places.stamp),
    PublicFile("worker", "worker.js", offline.worker),  # it names other files, so it is written after them
]
