from datetime import UTC, datetime, timedelta

from django.utils import dateformat, timezone

CLOCKS_MAY_DIFFER = timedelta(minutes=1)  # a past moment further ahead than this is from before a step back


def local_time(moment: datetime) -> str:
    """For a sentence that is texted or stored. Pages have `page_time`, and the filters `when` and `clock`."""
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M %Z}"


def local_and_utc(moment: datetime, *, dated: bool = False) -> tuple[str, str]:
    """The local time has its date unless it is today."""
    local = timezone.localtime(moment)
    pattern = "j M Y H:i" if dated or local.date() != timezone.localdate() else "H:i"
    return dateformat.format(local, pattern), dateformat.format(moment.astimezone(UTC), "H:i")


def page_time(moment: datetime, *, dated: bool = False) -> str:
    """What the filter `when` shows, as plain text for a sentence."""
    return "{} ({} UTC)".format(*local_and_utc(moment, dated=dated))
