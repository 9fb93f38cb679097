"""E-mail, through the country's own SMTP server."""

import re
import smtplib
import ssl
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.utils import translation
from django.utils.translation import gettext as _

from core import oauth
from dispatch.channels.base import SMTP, Fault, Parcel, Receipt, SendError
from dispatch.models import ChannelSettings

TIMEOUT = 10  # seconds, for connecting and signing in
# A server may take minutes to confirm a message that it has already accepted. Giving up would send it a second copy.
ANSWER_TIMEOUT = 300
_NO_SUCH_MAILBOX = re.compile(rb"\b5\.(1\.([0-6]|10)|2\.1)\b")  # RFC 3463's codes
_ABOUT_US = re.compile(rb"\b5\.\d\.\d|relay|auth|sender|denied|block", re.IGNORECASE)


class Mail:
    slots = 5  # mail servers refuse many connections from one client
    batches = 2

    def send(self, parcel: Parcel) -> Receipt:
        deliver(_message(parcel), parcel.config)
        return Receipt(SMTP)


def deliver(message: EmailMessage, config: ChannelSettings) -> None:
    """Hand any e-mail to the mail server, or raise `SendError`."""
    try:
        with _connected(config) as message.connection:
            message.send()
    except oauth.OAuthError as error:
        raise SendError(str(error), Fault.DOWN, SMTP) from None
    except smtplib.SMTPRecipientsRefused as refusal:
        raise _refusal_of_recipient(*next(iter(refusal.recipients.values()))) from None
    except smtplib.SMTPAuthenticationError:
        text = _("The mail server refused the user name or the password.")
        if config.oauth:
            oauth.forget(config.oauth)
            text = _("The mail server refused the sign-in. Check that the application may send as this user.")
        raise SendError(text, Fault.DOWN, SMTP) from None
    except smtplib.SMTPResponseException as refusal:
        text = _("The mail server refused the message. (%(code)d)") % {"code": refusal.smtp_code}
        for_good = isinstance(refusal, smtplib.SMTPDataError) and refusal.smtp_code >= 500
        raise SendError(text, Fault.REFUSED if for_good else Fault.DOWN, SMTP) from None
    except smtplib.SMTPNotSupportedError:
        text = _("The mail server does not offer the encryption or the sign-in that is set.")
        raise SendError(text, Fault.DOWN, SMTP) from None
    except ssl.SSLError:
        raise SendError(_("The secure connection failed."), Fault.DOWN, SMTP) from None
    except OSError:
        raise SendError(_("The mail server could not be reached."), Fault.DOWN, SMTP) from None
    except ValueError:
        raise SendError(_("The e-mail address is not valid."), Fault.ADDRESS, SMTP) from None


@contextmanager
def _connected(config: ChannelSettings) -> Iterator[EmailBackend]:
    token = oauth.token(config.oauth) if config.oauth else ""
    backend = EmailBackend(
        host=config.smtp_host,
        port=config.smtp_port,
        username=config.smtp_user,
        password="" if token else config.smtp_password,
        use_tls=config.smtp_security == ChannelSettings.Security.STARTTLS,
        use_ssl=config.smtp_security == ChannelSettings.Security.TLS,
        timeout=TIMEOUT,
    )
    try:
        backend.open()
        server: Any = backend.connection
        if token:
            server.ehlo_or_helo_if_needed()
            answer = oauth.xoauth2(config.smtp_user, token)  # too long to go in the command's own line
            server.auth("XOAUTH2", lambda challenge: "" if challenge else answer, initial_response_ok=False)
        server.sock.settimeout(ANSWER_TIMEOUT)
        yield backend
        server.sock.settimeout(TIMEOUT)
    finally:
        with suppress(OSError):  # a failed goodbye does not unsend the message
            backend.close()


def _refusal_of_recipient(code: int, words: bytes) -> SendError:
    """A server gives its objections to us, such as "Relay access denied", in answer to the recipient's address."""
    if code >= 500 and not _NO_SUCH_MAILBOX.search(words) and (code not in (501, 550, 553) or _ABOUT_US.search(words)):
        text = _("The mail server will not pass on our mail. Check the sign-in and the sender's address. (%(code)d)")
        return SendError(text % {"code": code}, Fault.DOWN, SMTP)
    text = _("The mail server refused the address. (%(code)d)") % {"code": code}
    return SendError(text, Fault.ADDRESS if code >= 500 else Fault.BUSY, SMTP)


def _message(parcel: Parcel) -> EmailMessage:
    config, body = parcel.config, parcel.full
    if parcel.notification.link:
        body += f"\n\n{parcel.link}"
    elif parcel.link:
        with translation.override(parcel.notification.language):
            body += "\n\n" + _("Open this link to acknowledge:") + f"\n{parcel.link}"
    headers = {"Auto-Submitted": "auto-generated", "Importance": "high" if parcel.release.urgent else "normal"}
    subject = " ".join(parcel.headline.split())
    return EmailMessage(subject, body, config.smtp_from, [parcel.delivery.to], headers=headers)
