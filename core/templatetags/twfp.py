"""Filters that every template has: local time with UTC beside it, and metres with feet."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import zip_longest

from django import template
from django.utils import dateformat, timezone
from django.utils.html import format_html
from django.utils.translation import gettext as _

from core.merging import typed_into
from core.times import local_and_utc

register = template.Library()
register.filter("typed_into", typed_into)

FEET_PER_METRE = 3.28084


@register.filter
def clock(moment: datetime | None) -> str:
    """A time stamp: local time to the second, with the day unless it is today."""
    if moment is None:
        return "–"
    local = timezone.localtime(moment)
    pattern = "H:i:s" if local.date() == timezone.localdate() else "j M H:i:s"
    return format_html('<time datetime="{}">{}</time>', moment.isoformat(), dateformat.format(local, pattern))


@register.filter
def when(moment: datetime | None) -> str:
    """Local time with UTC beside it, and the date unless it is today."""
    if moment is None:
        return "–"
    return format_html(
        '<time datetime="{}">{} <small>({} UTC)</small></time>', moment.isoformat(), *local_and_utc(moment)
    )


@register.filter
def metres(height: float | None) -> str:
    if height is None:
        return "–"
    return _("%(metres).2f m (%(feet).1f ft)") % {"metres": height, "feet": height * FEET_PER_METRE}


@register.filter
def duration(span: timedelta | float | None) -> str:
    """A timedelta or a number of seconds, in its two largest units."""
    if span is None:
        return "–"
    minutes, seconds = divmod(round(span.total_seconds() if isinstance(span, timedelta) else span), 60)
    hours, minutes = divmod(minutes, 60)
    if hours:
        return f"{hours} h {minutes} min"
    return f"{minutes} min {seconds} s" if minutes else f"{seconds} s"


@register.filter
def zipped(headings: Iterable[object], cells: Iterable[object]) -> list[tuple[object, object]]:
    """Each cell of a row with its heading, for a table that stacks on a phone."""
    return list(zip_longest(headings, cells, fillvalue=""))
