"""One short line in place of a part of the console that fails, so that the rest still works."""

from collections.abc import Callable

from django.utils.html import format_html
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _

from core.containment import contained

_OPENING = '<p class="notice warning" data-failed>'


def line() -> str:
    return format_html(_OPENING + "{}</p>", _("This part of the page could not be shown. Tell the administrator."))


def drawn(what: str, render: Callable[[], str], instead: Callable[[], str] = line) -> str:
    with contained(f"Drawing the console's {what}"):
        return mark_safe(render())
    return instead()


def has_line(html: str) -> bool:
    return _OPENING in html
