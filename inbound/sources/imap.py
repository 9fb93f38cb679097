"""A read-only IMAP session, with limits on time and size."""

import imaplib
import re
import socket
import ssl
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from functools import cache
from typing import Any

from django.utils.translation import gettext as _
from imap_tools.utils import encode_folder

from bulletins.wrappers import MAX_BYTES
from core import oauth
from dispatch.config import LOOPBACK
from inbound.models import Route, Security
from inbound.sources.base import RouteError

TIMEOUT = 10  # to connect, and for each read
DEADLINE = 60  # for the whole session, even if data keeps arriving slowly
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()  # noqa: SIM905
_UID = re.compile(rb"\bUID (\d+)")
_DATE = re.compile(rb'INTERNALDATE "([^"]+)"')


class _Limited(imaplib.IMAP4):
    def read(self, size: int) -> bytes:
        if size > MAX_BYTES:
            raise self.abort("the server sent more than was asked for")
        return super().read(size)


class _LimitedTls(_Limited, imaplib.IMAP4_SSL):
    pass


class Session:
    def __init__(self, imap: imaplib.IMAP4, route: Route) -> None:
        self.imap = imap
        # EXAMINE: nothing is marked as read, so people can use the same mailbox.
        status, count = imap.select(encode_folder(route.mail_folder).decode(), readonly=True)
        if status != "OK":
            raise RouteError(_("The mailbox has no folder called %(folder)s.") % {"folder": route.mail_folder})
        self.count = int(count[-1] or 0)
        self.validity = int(imap.response("UIDVALIDITY")[1][-1] or 0)

    def newest(self, count: int) -> list[int]:
        return self._search(f"{max(1, self.count - count + 1)}:*") if self.count else []

    def after(self, uid: int) -> list[int]:
        # "n:*" always matches the last message, even one before n.
        return [found for found in self._search("UID", f"{uid + 1}:*") if found > uid] if self.count else []

    def since(self, moment: datetime) -> list[int]:
        day = moment - timedelta(days=1)  # the server searches by the day, in its own time zone
        uids = self._search("SINCE", f"{day.day}-{_MONTHS[day.month - 1]}-{day.year}")
        older = set()
        for line in self._uid("FETCH", f"{uids[0]}:*", "(UID INTERNALDATE)") if uids else ():
            if isinstance(line, bytes) and (uid := _UID.search(line)) and (date := _DATE.search(line)):
                with suppress(ValueError):
                    came = parsedate_to_datetime(date[1].decode())
                    if came.replace(tzinfo=came.tzinfo or UTC) < moment:
                        older.add(int(uid[1]))
        return [uid for uid in uids if uid not in older]

    def message(self, uid: int, limit: int) -> bytes | None:
        """Its first `limit` bytes, or None if it has been deleted."""
        parts = self._uid("FETCH", str(uid), f"(BODY.PEEK[]<0.{limit}>)")
        content = next((part[1] for part in parts if isinstance(part, tuple)), None)
        if content is None and self._search("UID", str(uid)):
            raise RouteError(_("The mail server would not give message %(uid)d.") % {"uid": uid})
        return content

    def _search(self, *criteria: str) -> list[int]:
        return sorted(int(uid) for line in self._uid("SEARCH", *criteria) if line for uid in line.split())

    def _uid(self, command: str, *arguments: str) -> list[Any]:
        status, answer = self.imap.uid(command, *arguments)
        if status != "OK":
            raise RouteError(_("The mail server refused the command %(command)s.") % {"command": command})
        return answer


@contextmanager
def session(route: Route) -> Iterator[Session]:
    """The server's error texts are never shown, because they can quote the password or token."""
    late = threading.Event()
    try:
        token = oauth.token(route.oauth) if route.oauth else ""  # first, so that the mail server is not kept waiting
        with _connection(route, late) as imap:
            yield _open_by_token(imap, route, token) if token else _open_by_password(imap, route)
    except oauth.OAuthError as error:
        raise RouteError(str(error)) from None
    except ssl.SSLCertVerificationError:
        raise RouteError(_("The mail server's certificate is not valid for this name, or is not trusted.")) from None
    except (OSError, imaplib.IMAP4.error, ValueError) as error:
        if late.is_set() or isinstance(error, TimeoutError):
            message = _("No answer came in time.")
        elif isinstance(error, ssl.SSLError):
            message = _("The secure connection failed. Check the port and the kind of encryption.")
        elif isinstance(error, OSError):
            message = _("The mail server could not be reached.")
        else:
            message = _("The mail server broke off, or does not speak IMAP with this kind of encryption.")
        raise RouteError(message) from None


@contextmanager
def _connection(route: Route, late: threading.Event) -> Iterator[imaplib.IMAP4]:
    if route.security == Security.NONE and route.address not in LOOPBACK:
        raise RouteError(_("Only a mail server on this computer may be used without encryption."))
    imap = (
        _LimitedTls(route.address, route.port, ssl_context=_certificates(), timeout=TIMEOUT)
        if route.security == Security.TLS
        else _Limited(route.address, route.port, timeout=TIMEOUT)
    )

    def cut_off() -> None:
        late.set()
        with suppress(OSError):
            socket.socket.shutdown(imap.sock, socket.SHUT_RDWR)

    watchdog = threading.Timer(DEADLINE, cut_off)
    watchdog.daemon = True
    watchdog.start()
    try:
        if route.security == Security.STARTTLS:
            imap.starttls(_certificates())
        yield imap
        with suppress(OSError, imaplib.IMAP4.error):
            imap.sock.settimeout(1)  # a slow logout must not delay what was fetched
            imap.logout()
    finally:
        watchdog.cancel()
        with suppress(OSError):
            imap.shutdown()


def _open_by_token(imap: imaplib.IMAP4, route: Route, token: str) -> Session:
    if "AUTH=XOAUTH2" not in imap.capabilities:
        raise RouteError(_("This mail server does not offer Microsoft 365's sign-in (XOAUTH2). Use a password."))
    answers = iter([oauth.xoauth2(route.username, token).encode()])
    try:
        imap.authenticate("XOAUTH2", lambda _challenge: next(answers, b""))
        # Microsoft can accept the token, and refuse the mailbox only when a folder is opened.
        return Session(imap, route)
    except imaplib.IMAP4.abort:
        raise
    except imaplib.IMAP4.error:
        assert route.oauth
        oauth.forget(route.oauth)
        raise RouteError(
            _(
                "Microsoft signed the application in, but the mail server refused it this mailbox. Check the user "
                "name, that IMAP is on for it, and that the application has IMAP.AccessAsApp and access to the mailbox."
            )
        ) from None


def _open_by_password(imap: imaplib.IMAP4, route: Route) -> Session:
    try:
        if "AUTH=PLAIN" in imap.capabilities:  # which, unlike LOGIN, takes any character
            imap.authenticate("PLAIN", lambda _challenge: f"\0{route.username}\0{route.password}".encode())
        else:
            imap.login('"{}"'.format(route.username.replace("\\", "\\\\").replace('"', '\\"')), route.password)
    except imaplib.IMAP4.abort:
        raise
    except (imaplib.IMAP4.error, UnicodeError):
        raise RouteError(_("The mail server refused the user name or password.")) from None
    return Session(imap, route)


@cache
def _certificates() -> ssl.SSLContext:
    return ssl.create_default_context()
