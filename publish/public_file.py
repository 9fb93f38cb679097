"""An optional public file or page, which TWFP both serves and writes to the public folder. `files` lists them."""

import re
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
    number: int = 0

    def render(self, template: str, **context: object) -> str:
        """For a template that extends `publish/base.html`."""
        values = {"number": self.number} if self.number else {}
        shared = frame.context(self.edition.position, self.language, self.route, stale=self.stale, **values)
        return render_to_string(template, shared | context)


@dataclass(frozen=True)
class PublicFile:
    name: str  # its route is `publish:NAME`
    path: str  # under /status/. A page's ends in a slash.
    draw: Callable[[Draft], str | bytes | None]  # None: it is not published now
    in_each_language: bool = False  # also at /status/LANGUAGE/PATH, whose route is `publish:NAME_in`
    # With a version, it is drawn again only when that value or the site's settings change. Otherwise, every minute.
    version: Callable[[], object] | None = None
    count: Callable[["Edition"], int] | None = None  # of numbered pages, at PATH1/, PATH2/ and so on
    follows_position: bool = False  # it tells the levels, from the edition alone, and is drawn again when that is stale
    may_be_framed: bool = False

    @property
    def media_type(self) -> str:
        return MEDIA_TYPES[PurePosixPath(self.path).suffix]

    @property
    def pattern(self) -> str:
        return re.escape(self.path) + ("(?P<number>[1-9][0-9]{0,3})/$" if self.count else "$")

    def address(self, language: str = "", number: int = 0) -> str:
        values = [value for value in (language, number) if value]
        return reverse(f"publish:{self.name}_in" if language else f"publish:{self.name}", args=values)


def packaged(name: str, path: str, source: str) -> PublicFile:
    """A file that comes with TWFP. `source` is its path in the `publish` package."""
    read = cache((files("publish") / source).read_bytes)
    return PublicFile(name, path, lambda _draft: read(), version=lambda: source)
