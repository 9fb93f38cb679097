"""Tags and filters for showing events."""

import math
from collections.abc import Mapping
from datetime import datetime
from functools import partial
from typing import Any

from django import template
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import mark_safe

from bulletins.model import Threat
from contacts import levels
from contacts.models import Country
from dispatch.console import partner_reports
from dispatch.models import PartnerReport
from sop import panels
from sop.console import failures
from sop.console.live import Console
from sop.console.summary import own_verdict, position_headline, sound, tone
from sop.models import Event
from sop.rules.position import Change
from sop.telling import wording
from sop.tracking import clocks

register = template.Library()
register.filter("own_clock", clocks.of)
register.filter("event_name", wording.name)
register.filter("headline", wording.headline)
register.filter("place", wording.place)
register.filter("position_headline", position_headline)
register.filter("remark", wording.remark)
register.filter("sound", sound)
register.filter("tone", tone)


@register.filter
def threat_label(threat: str) -> str:
    return str(wording.THREATS.get(threat, ""))


@register.filter
def level_label(level: str) -> str:
    return str(wording.LEVELS.get(level, ""))


@register.filter
def level_name(level: str, country: Country) -> str:
    return levels.level_name(country, level)


@register.filter
def feet(level: str) -> str:
    return str(wording.FEET.get(level, ""))


@register.filter
def awaits_wave(event: Event) -> bool:
    return event.is_open and event.threat == Threat.THREATENED and event.first_arrival is not None


@register.filter
def troubles(event: Event) -> list[PartnerReport]:
    return partner_reports.troubles([event.topic, *event.joined_topics()])


@register.filter
def is_past(moment: datetime, clock: clocks.Clock = clocks.REAL) -> bool:
    return moment <= clock.now()


@register.filter
def running(moment: datetime, clock: clocks.Clock) -> str:
    return countdown_by(moment, clock, "large")


@register.filter
def countdown_by(moment: datetime, clock: clocks.Clock, unit: str = "minutes") -> str:
    """A countdown by an event's own clock."""
    counting = countdown(clock.as_real(moment), unit)
    if clock == clocks.REAL:
        return counting
    since = timezone.now().isoformat()
    return format_html('<span data-speed="{}" data-since="{}">{}</span>', clock.speed, since, counting)


@register.filter
def countdown(moment: datetime, unit: str = "minutes") -> str:
    """The time left, or the time since. `console.js` keeps it running, by the same rules."""
    left = (moment - timezone.now()).total_seconds()
    if unit == "seconds":
        text = "{}:{:02}".format(*divmod(max(0, math.ceil(left)), 60))
    elif unit == "large":  # with its units, as 19:28 would read as a time of day
        minutes, seconds = divmod(abs(math.ceil(left)), 60)
        parts = (
            (minutes // 60, "h", f"{minutes % 60:02}", "min")
            if minutes >= 60
            else (minutes, "min", f"{seconds:02}", "s")
        )
        text = format_html("<b>{}</b> {} <b>{}</b> {}", *parts)
    else:
        hours, minutes = divmod(abs(math.ceil(left / 60)), 60)
        text = f"{hours} h {minutes} min" if hours else f"{minutes} min"
    return format_html('<span class="nowrap" data-until="{}" data-unit="{}">{}</span>', moment.isoformat(), unit, text)


@register.simple_tag(takes_context=True)
def verdict_of(context: Mapping[str, Any], event: Event) -> str:
    return own_verdict(event, context["country"], beside_a_threat=context["real_threat"])


@register.simple_tag(takes_context=True)
def event_panels(context: Mapping[str, Any], place: panels.Place) -> str:
    drawn = (partial(panel, context["event"], context["request"].user) for panel in panels.registered(place))
    return mark_safe("".join(failures.drawn("panel", panel) for panel in drawn))


@register.simple_tag
def public_reach(event: Event | None, change: Change | None = None) -> str:
    return mark_safe("".join(failures.drawn("reach", partial(line, event, change), str) for line in panels.reach))


@register.simple_tag(takes_context=True)
def watch_parts(context: Mapping[str, Any]) -> str:
    request = context["request"]
    console = context.get("console") or Console(request.user, request.country, "")
    return mark_safe("".join(part.html() for part in console.watch_parts()))
