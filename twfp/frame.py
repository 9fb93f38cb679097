"""What the frame of every page needs: the menu, and whether this is the demo."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import resolve, reverse
from django.utils.translation import gettext_lazy as _

from contacts.access import may_open

MENU = [
    (_("Console"), "sop:console"),
    (_("Events"), "sop:events"),
    (_("Gauges"), "hazard:gauges"),
    (_("Directory"), "contacts:directory"),
    (_("Drills"), "reports:dashboard"),
    (_("Readiness"), "operations:readiness"),
    (_("Log"), "operations:log"),
    (_("Manual"), "adaptation:manual"),
    (_("Set-up"), "adaptation:guide"),
]
# Pages that belong under a menu item, though their address does not begin with its own.
ALSO_UNDER = {
    "sop:events": ("/bulletins/", "/earthquakes/"),
    "reports:dashboard": ("/reports/",),
    "adaptation:guide": ("/routes/", "/channels/", "/tokens/", "/feeds/", "/travel-times/"),
}


def frame(request: HttpRequest) -> dict[str, Any]:
    return {"is_demo": settings.TWFP_DEMO, "menu": lambda: _menu(request)}


def _menu(request: HttpRequest) -> list[dict[str, Any]]:
    items = []
    for label, name in MENU:
        url = reverse(name)
        if may_open(request.user, resolve(url).func):
            current = _is_under(request, url) or request.path.startswith(ALSO_UNDER.get(name, ()))
            items.append({"label": label, "url": url, "current": current})
    return items


def _is_under(request: HttpRequest, url: str) -> bool:
    if request.resolver_match and request.resolver_match.view_name == "sop:event":  # the console, on one event
        return url == "/"
    return request.path == url or (url != "/" and request.path.startswith(url))
