from datetime import datetime, timedelta

from django.utils import timezone

CLOCKS_MAY_DIFFER = timedelta(minutes=1)  # a past moment further ahead than this is from before a step back


def local_time(moment: datetime) -> str:
    """For a sentence that may also be texted or printed on a terminal. Pages have the filters `when` and `clock`."""
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M %Z}"
