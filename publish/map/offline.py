"""The service worker, with the list of the files that it keeps for use offline."""

import json
from base64 import b64encode
from hashlib import sha256
from typing import TYPE_CHECKING

from django.urls import reverse

from publish import frame
from publish.map import assets
from publish.map.packing import as_json
from publish.public_file import Draft

if TYPE_CHECKING:
    from publish.edition import Edition

_PAGES = ("visitors/",)
_DATA = ("map/zones.json", "map/coast.json")
_ON_THE_PAGE = ("push.js", "push.css")  # on a choked network, a page would wait for them
_PUSH = "push-worker.js"


def worker(draft: Draft) -> str:
    """In a function, so that its names cannot clash with those of the script that it imports."""
    edition = draft.edition
    packaged = [*assets.APP, "icon_192", *(assets.MAP if edition.position.site.shows_zones else ())]
    shared = [_entry(assets.address(name), assets.content(name)) for name in packaged]
    for route, (text, version) in (("publish:style", frame.style()), ("publish:script", frame.script())):
        shared.append(_entry(f"{reverse(route)}?{version}", text.encode()))
    kept = {
        "shared": shared + _drawn(edition, "", _DATA + _ON_THE_PAGE),
        "languages": {code: _drawn(edition, code, _DATA + _PAGES) for code in edition.position.items},
        "push": _drawn(edition, "", (_PUSH,)),  # a browser may not look again for an import that was once missing
    }
    return f"(() => {{\nconst KEPT = {as_json(kept)};\n{assets.worker_source()}}})();\n"


def _drawn(edition: "Edition", language: str, paths: tuple[str, ...]) -> list[tuple[str, str]]:
    """Those of these files that are published now, in a language or for all of them."""
    from publish import files, optional_files  # which list this module's own
    from publish.edition import Undrawn

    found = []
    for file in (each for each in files.FILES if each.path in paths and each.in_each_language == bool(language)):
        addresses = [file.address(language)]
        if file.path in _PAGES and language == edition.country.language:
            addresses.append(file.address())
        try:
            document = optional_files.document(edition, file, language)
        except Undrawn:  # push depends on the worker too. With no hash, a phone keeps the copy that it has.
            found += [(address, "") for address in addresses]
            continue
        if document:
            version = json.loads(document.body)["version"] if file.path in _DATA else assets.digest(document.body)
            found += [_entry(f"{address}?{version}", document.body) for address in addresses]
    return found


def _entry(address: str, body: bytes) -> tuple[str, str]:
    return address, "sha256-" + b64encode(sha256(body).digest()).decode()
