"""The service worker, with the list of the files that it keeps for use offline."""

import json
import logging
from base64 import b64encode
from hashlib import sha256
from typing import TYPE_CHECKING

from django.db import Error as DatabaseFailure
from django.urls import reverse

from publish import frame
from publish.map import assets
from publish.map.packing import as_json
from publish.public_file import Draft, PublicFile

if TYPE_CHECKING:
    from publish.edition import Edition

logger = logging.getLogger(__name__)

_PAGES = ("visitors/",)
_DATA = ("map/zones.json", "map/coast.json")
_PUSH = "push-worker.js"


def worker(draft: Draft) -> str:
    """In a function, so that its names cannot clash with those of the script that it imports."""
    edition = draft.edition
    packaged = [*assets.APP, "icon_192", *(assets.MAP if edition.position.site.shows_zones else ())]
    shared = [_entry(assets.address(name), assets.content(name)) for name in packaged]
    for route, (text, version) in (("publish:style", frame.style()), ("publish:script", frame.script())):
        shared.append(_entry(f"{reverse(route)}?{version}", text.encode()))
    kept = {
        "shared": shared + _drawn(edition, "", _DATA),
        "languages": {code: _drawn(edition, code, _DATA + _PAGES) for code in edition.position.items},
        "push": _drawn(edition, "", (_PUSH,)),  # a browser may not look again for an import that was once missing
    }
    return f"(() => {{\nconst KEPT = {as_json(kept)};\n{assets.worker_source()}}})();\n"


def _drawn(edition: "Edition", language: str, paths: tuple[str, ...]) -> list[tuple[str, str]]:
    """Those of these files that are published now, in a language or for all of them."""
    from publish import files, optional_files  # which list this module's own

    def entries(file: PublicFile) -> list[tuple[str, str]]:
        if not (document := optional_files.document(edition, file, language, stale=False)):
            return []
        body = document.body
        version = json.loads(body)["version"] if file.path in _DATA else assets.digest(body)
        # A page in the main language is linked without the language.
        is_main_page = file.path in _PAGES and language == edition.country.language
        return [_entry(f"{file.address(each)}?{version}", body) for each in [language, ""][: 1 + is_main_page]]

    found = []
    for file in files.FILES:
        if file.path in paths and file.in_each_language == bool(language):
            try:
                found += entries(file)
            except DatabaseFailure:
                raise
            except Exception:  # push depends on the worker too
                logger.exception("%s is not kept for use offline", file.path)
    return found


def _entry(address: str, body: bytes) -> tuple[str, str]:
    return address, "sha256-" + b64encode(sha256(body).digest()).decode()
