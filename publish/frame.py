"""What every public page shares: the style sheet, the script, and the values that `publish/base.html` reads."""

from functools import cache
from hashlib import blake2s
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.urls import reverse

if TYPE_CHECKING:
    from publish.status import Position


def context(position: "Position", language: str, route: str, *arguments: object, stale: bool) -> dict[str, Any]:
    """`route` takes a language and then the arguments, and leads to this page in that language."""
    names = dict(settings.LANGUAGES)
    others = [code for code in position.items if code != language and route]
    is_main = language == position.country.language
    return {
        **position.included,
        "country": position.country,
        "site": position.site,
        "language": language,
        "home": reverse("publish:status") if is_main else reverse("publish:status_in", args=[language]),
        "others": [(code, names.get(code, code), reverse(route, args=[code, *arguments])) for code in others],
        "checked_at": position.checked_at,
        "stale": stale,
        "style_version": style()[1],
        "script_version": script()[1],
        "is_demo": settings.TWFP_DEMO,
    }


def style() -> tuple[str, str]:
    return _asset("status.css")


def script() -> tuple[str, str]:
    return _asset("age.js")


@cache
def _asset(name: str) -> tuple[str, str]:
    """A static file's text, and a hash of it for its URL."""
    text = (files("publish") / "data" / name).read_text("utf-8")
    return text, blake2s(text.encode(), digest_size=4).hexdigest()
