"""What every public page shares: the style sheet, the script, and the values that `publish/base.html` reads."""

from functools import cache
from hashlib import blake2s
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.urls import reverse

from publish.pages import zones

if TYPE_CHECKING:
    from publish.status import Position


def context(position: "Position", language: str, route: str, *, stale: bool, **values: object) -> dict[str, Any]:
    """`route` takes a language and the values, and leads to this page in that language."""
    others = [code for code in position.items if code != language and route]
    items = position.items[language]
    return {
        **position.included,
        "country": position.country,
        "site": position.site,
        "language": language,
        "home": address(position, "status", language),
        "visitors": address(position, "visitors", language),
        "past": address(position, "past", language),
        "others": [
            (code, position.languages.get(code, code), reverse(route, kwargs={"language": code, **values}))
            for code in others
        ],
        "checked_at": position.checked_at,
        "stale": stale,
        "lead": next((item for item in items if not item.is_good_news), items[0] if items else None),
        # The script announces the leading headline when this changes.
        "levels_mark": _digest(repr([(item.tone, item.headline, item.areas) for item in items])),
        "has_places": any(zone.places for page in position.zones for zone in page),
        "style_version": style()[1],
        "script_version": script()[1],
        "is_demo": settings.TWFP_DEMO,
    }


def address(position: "Position", name: str, language: str) -> str:
    """The main language's pages have the short addresses."""
    is_main = language == position.country.language
    return reverse(f"publish:{name}") if is_main else reverse(f"publish:{name}_in", args=[language])


def zone_pages(position: "Position", language: str) -> list[tuple[str, str]]:
    """The address and label of each."""
    labels = enumerate(zones.labels(position.zones), 1)
    return [(reverse("publish:zones_in", args=[language, number]), label) for number, label in labels]


def style() -> tuple[str, str]:
    return _asset("status.css")


def script() -> tuple[str, str]:
    return _asset("age.js")


@cache
def _asset(name: str) -> tuple[str, str]:
    """A static file's text, and a hash of it for its URL."""
    text = (files("publish") / "data" / name).read_text("utf-8")
    return text, _digest(text)


def _digest(text: str) -> str:
    return blake2s(text.encode(), digest_size=4).hexdigest()
