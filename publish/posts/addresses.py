"""Reading an Apprise address. It holds a token, so nothing here repeats it, and Apprise is kept out of the log."""

import logging
import re
from contextvars import ContextVar
from functools import cache
from typing import TYPE_CHECKING
from urllib.parse import unquote_plus

from django.utils.translation import gettext as _

if TYPE_CHECKING:
    from apprise import AppriseAsset, NotifyBase

CONNECT_SECONDS, READ_SECONDS = 5.0, 15.0
# Desktops, system logs, lamps and printers.
_LOCAL = {
    *("dbus", "gio", "glib", "gnome", "kde", "qt", "macosx", "windows", "growl"),
    *("syslog", "rsyslog", "blink1", "cups", "cupss", "ipp", "ipps"),
}
_READS_FILES = {"template", "keyfile", "subfile", "pgp", "pgpkey", "pgppub", "pgpprv"}
# They would change the words, hide a failure, or let an older post go after a newer.
_OURS = {"format", "overflow", "emojis", "optional", "retry", "wait", "delay", "cto", "rto", "redirect"}

is_posting: ContextVar[bool] = ContextVar("is_posting", default=False)


class Unusable(Exception):
    """Its text is for the Director, and has nothing of the address but an option's name."""


def service_at(address: str) -> "NotifyBase":
    """A new client, which has contacted nobody yet."""
    options = {unquote_plus(name).strip().lower() for name in re.findall(r"[?&;]([^=?&;]*)", address)}
    if address.partition(":")[0].strip().lower() in _LOCAL:
        raise Unusable(_("This address acts on a computer or a printer, and reaches no public channel."))
    if refused := sorted(options & (_READS_FILES | _OURS)):
        raise Unusable(_("Take “%(option)s” out of the address. TWFP does not allow it.") % {"option": refused[0]})
    settings = asset()
    from apprise import Apprise

    is_one_address = re.fullmatch(r"[A-Za-z0-9]+://[^\s\0]+", address)
    try:
        service = Apprise.instantiate(address, asset=settings) if is_one_address else None
    except Exception:  # its text may quote the address
        service = None
    if service is None:
        raise Unusable(_("Apprise cannot read this address. Compare it with the examples."))
    named = {"Telegram": "targets", "ntfy": "topics"}.get(str(service.service_name))
    # Telegram would guess a chat. With several, a retry for one would post to the others again.
    if len(service) > 1 or (named and not getattr(service, named)):
        raise Unusable(_("The address must name exactly one channel, chat or topic. List each by itself."))
    service.socket_connect_timeout, service.socket_read_timeout = CONNECT_SECONDS, READ_SECONDS
    service.redirects = False  # a redirected post becomes a GET, which would look like success
    return service


@cache
def asset() -> "AppriseAsset":
    """Apprise's settings. It takes a second to load, so it is imported only once a channel needs it."""
    log = logging.getLogger("apprise")
    log.propagate = False
    log.addHandler(logging.NullHandler())
    log.setLevel(logging.DEBUG)  # for `sending`, which reads a refusal's details from its own call's records
    for name in ("urllib3.connection", "urllib3.connectionpool"):  # they log addresses, and Telegram's has the token
        logging.getLogger(name).addFilter(lambda record: not is_posting.get())
    from apprise import AppriseAsset

    # With a time limit of its own, Apprise would leave a post under way on another thread.
    return AppriseAsset(
        app_id="TWFP", app_desc="TWFP", image_url_mask="", image_url_logo="", async_mode=False, service_timeout=0
    )


def is_usable(address: str) -> bool:
    try:
        service_at(address)
    except Unusable:
        return False
    return True
