"""The one strip, on every staff page, for the reports that nobody has said are seen."""

from collections.abc import Iterator

from django.urls import reverse

from bulletins.model import Mode
from core.notices import Notice
from dispatch.chasing import unseen


def notices() -> Iterator[Notice]:
    if waiting := unseen.to_read():
        # A real note does not keep a drill's call for help from being the one that sounds.
        sounding = next((report for report in waiting if unseen.sounds(report)), None)
        first = sounding or waiting[0]
        about = {"report": first, "sounds": sounding is not None, "more": len(waiting) - 1}
        release = first.notification.release
        mark = f"{release.get_mode_display().upper()}. " if release.mode != Mode.LIVE else ""
        yield Notice(
            f"{mark}{first}",
            reverse("dispatch:reports"),
            for_all_staff=True,
            template="dispatch/_report_strip.html",
            about=about,
        )
