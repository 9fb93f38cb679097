"""HTML to PDF. It runs in a child process at low priority, so that it never holds up an alert."""

import json
import subprocess
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

from django.contrib.staticfiles import finders
from django.utils.translation import gettext as _

from core import pdf_child

TIMEOUT_SECONDS = 180
INSTALL_COMMANDS = {
    "darwin": "brew install pango",
    "win32": "pacman -S mingw-w64-x86_64-pango (in MSYS2)",
    "linux": "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core",
}
# Each request for a PDF keeps one of the server's threads waiting, and the console needs the rest.
_slots = threading.BoundedSemaphore(2)


class PdfUnavailable(Exception):
    """No PDF could be made. The message is fit to show to the user."""


def render_pdf(
    html: str,
    stylesheets: Sequence[str] = ("core/print.css",),
    *,
    most_pages: int | None = None,
    page_mm: tuple[float, float] | None = None,
    zoom: float = 1,
) -> bytes:
    """`stylesheets` are names of static files. Nothing is fetched, so pictures must be inline SVG.

    A document that would run past `most_pages` is printed smaller. It must be A4, or give its `page_mm`.
    `zoom` scales the finished pages.
    """
    sheets = [_static_text(name) for name in stylesheets]
    job = json.dumps({"html": html, "stylesheets": sheets, "most_pages": most_pages, "page_mm": page_mm, "zoom": zoom})
    if not _slots.acquire(blocking=False):
        raise PdfUnavailable(_("Other PDFs are being made. Try again in a minute."))
    try:
        child = subprocess.run(
            # -P keeps this package's folder off the child's path.
            [sys.executable, "-P", pdf_child.__file__],
            input=job.encode(),
            capture_output=True,
            timeout=TIMEOUT_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise PdfUnavailable(
            _("The PDF was not ready after %(seconds)s seconds, so it was given up.") % {"seconds": TIMEOUT_SECONDS}
        ) from None
    finally:
        _slots.release()
    if child.returncode == pdf_child.NO_PANGO:
        raise PdfUnavailable(
            _("PDFs need the Pango library, which is not on this computer. Install it with: %(command)s")
            % {"command": INSTALL_COMMANDS.get(sys.platform, INSTALL_COMMANDS["linux"])}
        )
    if child.returncode:
        cause = child.stderr.decode(errors="replace").strip().splitlines()[-1:] or [str(child.returncode)]
        raise PdfUnavailable(_("The PDF could not be made: %(cause)s") % {"cause": cause[0]})
    return child.stdout


def _static_text(name: str) -> str:
    path = finders.find(name)
    if path is None:
        raise FileNotFoundError(f"No static file is called {name!r}")
    return Path(path).read_text("utf-8")
