"""An optional public file or page, which TWFP both serves and writes to the public folder. `files` lists them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import PurePosixPath
from typing import TYPE_CHECKING

from django.template.loader import render_to_string
from django.urls import reverse

from publish import frame

if TYPE_CHECKING:
    from publish.edition import Edition

# `deploy/Caddyfile` gives the same types.
MEDIA_TYPES = {
    "": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".json": "application/json",
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".webmanifest": "application/manifest+json",
}


@dataclass(frozen=True)
class Draft:
    """What a file is drawn from. The language and the country's time zone are active."""

    edition: "Edition"
    language: str
    stale: bool  # the database is away, so the edition may be old
    route: str  # of this page in a language, for the links to the others

    def render(self, template: str, **context: object) -> str:
        """For a template that extends `publish/base.html`."""
        shared = frame.context(self.edition.position, self.language, self.route, stale=self.stale)
        return render_to_string(template, shared | context)


@dataclass(frozen=True)
class PublicFile:
    name: str  # its route is `publish:NAME`
    path: str  # under /status/. A page's ends in a slash.
    draw: Callable[[Draft], str | bytes | None]  # None: it is not published now
    in_each_language: bool = False  # also at /status/LANGUAGE/PATH, whose route is `publish:NAME_in`
    # With a version, it is drawn again only when that value or the site's settings change. Otherwise, every minute.
    version: Callable[[], object] | None = None

    @property
    def media_type(self) -> str:
        return MEDIA_TYPES[PurePosixPath(self.path).suffix]

    def address(self, language: str = "") -> str:
        return reverse(f"publish:{self.name}_in", args=[language]) if language else reverse(f"publish:{self.name}")


def packaged(name: str, path: str, source: str) -> PublicFile:
    """A file that comes with TWFP. `source` is its path in the `publish` package."""
    read = cache((files("publish") / source).read_bytes)
    return PublicFile(name, path, lambda _draft: read(), version=lambda: source)
