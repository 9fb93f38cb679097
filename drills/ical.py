"""The schedule as iCalendar."""

from collections.abc import Iterable
from datetime import UTC, timedelta

import icalendar
from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from contacts.models import Country
from drills.models import Drill, DrillState
from drills.planning import length

_CALLED_OFF = (DrillState.CANCELLED, DrillState.MISSED, DrillState.PREVENTED, DrillState.DISCARDED)
REFRESH = timedelta(hours=1)


def export(drills: Iterable[Drill], country: Country) -> bytes:
    """A moved or cancelled drill keeps its UID, so importing the file again updates a calendar."""
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//TWFP//Drills//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", f"TWFP {country.name}")
    calendar.add("refresh-interval", icalendar.vDuration(REFRESH), {"VALUE": "DURATION"})
    calendar.add("x-published-ttl", icalendar.vDuration(REFRESH))  # Outlook's name for the same
    for drill in drills:
        event = icalendar.Event()
        starts = drill.scheduled_at.astimezone(UTC)
        event.add("uid", str(drill.uid))
        event.add("dtstamp", timezone.now())
        event.add("sequence", drill.sequence)
        event.add("dtstart", starts)
        event.add("dtend", starts + length(drill))
        # Some programs show a cancelled event as they do any other.
        is_off = drill.state in _CALLED_OFF
        event.add("summary", _("Not held: %(title)s") % {"title": drill.title} if is_off else drill.title)
        event.add("description", "\n".join([drill.get_type_display(), *drill.objective_list]))
        event.add("status", "CANCELLED" if is_off else "CONFIRMED")
        if drill.is_secret:
            event.add("class", "CONFIDENTIAL")
        if settings.TWFP_PUBLIC_URL:
            event.add("url", settings.TWFP_PUBLIC_URL + drill.get_absolute_url())
        calendar.add_component(event)
    return bytes(calendar.to_ical())
