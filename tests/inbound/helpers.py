from email.message import EmailMessage
from email.policy import SMTP
from email.utils import make_msgid

from django.utils import timezone

from inbound import fetching
from inbound.models import Route
from sop.models import Bulletin
from tests.inbound.imap_server import PASSWORD, USER

SENDER = "bulletins@centre.example"
PASSED = "mx.office.example; dkim=pass header.d=centre.example; dmarc=pass (p=reject) header.from=centre.example"
RECEIVED = "Received: from out.centre.example by mx.office.example"
STAMPED = (f"Authentication-Results: {PASSED}", RECEIVED)


def switched_on(kind, address, **settings):
    settings = {"name": kind, "switched_on_at": timezone.now()} | settings
    return Route.objects.create(kind=kind, address=str(address), **settings)


def mailbox_settings(server):
    return {
        "port": server.port,
        "security": "none",
        "username": USER,
        "password": PASSWORD,
        "senders": SENDER,
        "checked_by": "mx.office.example",
    }


def mailbox_form(imap, **changes):
    usual = {"name": "mailbox", "address": "127.0.0.1", "mail_folder": "INBOX", "own_hops": 0, "every_seconds": 15}
    return usual | mailbox_settings(imap) | changes


def look(route):
    """One look, as a worker makes it."""
    route.refresh_from_db()
    fetching.look(fetching.claim(route))
    route.refresh_from_db()
    return route


def numbers():
    return list(Bulletin.objects.values_list("number", flat=True))


def mail(body, *files, sender=SENDER, above=STAMPED):
    """Each file is (name, content type, bytes)."""
    message = EmailMessage(SMTP)
    message["Subject"], message["Message-ID"] = "From the centre", make_msgid(domain="centre.example")
    message.set_content(body)
    for name, content_type, content in files:
        message.add_attachment(content, *content_type.split("/"), filename=name)
    return "".join(f"{line}\r\n" for line in (*above, f"From: {sender}")).encode() + message.as_bytes()
