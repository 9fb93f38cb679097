"""axe on every page that the Director can reach by links, and on the partner's, in light and dark."""

import re
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.db import connection

from adaptation.languages import editing
from contacts.models import Language
from tests.sop.helpers import arrive, confirm, words
from tests.support.browser import DESK, PHONE


def faults(page):
    serious = [row for row in Axe().run(page).response["violations"] if row["impact"] in ("serious", "critical")]
    found = [f"{page.url}: {row['id']} at {node['target']}" for row in serious for node in row["nodes"]]
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        found.append(f"{page.url}: wider than the screen")
    return found


@pytest.mark.skipif(connection.vendor != "sqlite", reason="SQLite only: the pages are the same on both")
@pytest.mark.parametrize(("viewport", "scheme"), [(DESK, "light"), (PHONE, "dark")], ids=["desk", "phone"])
def test_no_page_has_a_serious_fault(page_for, new_page, live_server, director, partners, viewport, scheme):
    release = confirm(arrive("threat"), "evacuate_all", director).release
    for sample in ("distant", "no_threat", "unreadable", "exercise"):
        arrive(sample)
    editing.save(Language(code="ht", name="Kreyòl", fallback="fr"), director)
    look = {"viewport": viewport, "color_scheme": scheme, "reduced_motion": "reduce"}

    found, stranger = [], new_page(base_url=live_server.url, **look)
    for address in ("/", f"/a/{words(release, 'Police Force').token}"):
        stranger.goto(address)
        found += faults(stranger)

    page = page_for(director, **look)
    waiting, seen = ["/"], {"/"}
    while waiting:
        address = waiting.pop()
        answer = page.request.get(address)
        assert answer.ok, address
        if "text/html" not in answer.headers["content-type"]:
            continue
        page.goto(address)
        found += faults(page)
        for link in page.evaluate("[...document.links].filter(a => a.origin == location.origin).map(a => a.href)"):
            path = urlsplit(link).path
            # Each event looks different; other numbered pages are alike.
            kind = path if re.fullmatch(r"/events/\d+/", path) else re.sub(r"\d+", "N", path)
            kind = re.sub(r"/scripts/\w+/ht/", "/scripts/KEY/ht/", kind)
            if kind not in seen and not path.endswith(".pdf"):
                seen.add(kind)
                waiting.append(path)
    assert {"/events/N/decide/", "/events/N/all-clear/", "/events/felt/"} <= seen
    assert found == []
