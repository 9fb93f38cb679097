"""What the staff see of publishing: its faults on every console, and an event's messages on its page."""

from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Max
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Staff
from core.notices import Notice
from publish import issuing
from publish.models import SigningKey
from sop.models import Event

_PATIENCE = timedelta(minutes=1)
_SHOWN = 8


def notices() -> Iterator[Notice]:
    unpublished = dict(issuing.unpublished().values_list("event", "event__mode"))
    if unpublished:
        text = _(
            "The CAP message of the last decision could not be written, and is being tried again. Texts and calls "
            "are not affected. Telephone the partners whose systems need CAP."
        )
        yield Notice(text, grave=Mode.LIVE in unpublished.values())
    if failure := SigningKey.objects.exclude(failure="").values_list("failure", flat=True).first():
        text = _("The last CAP message went out unsigned, so some receivers may reject it. The cause: %(cause)s")
        yield Notice(text % {"cause": failure}, url=reverse("cap_signature"))
    live = Event.objects.in_force().filter(mode=Mode.LIVE).exclude(pk__in=unpublished)
    renewals = list(live.annotate(due=Max("cap_messages__renew_at")).values_list("due", flat=True))
    if any(due and due < timezone.now() - _PATIENCE for due in renewals):
        text = _(
            "The alert's CAP message has not been renewed, and is being tried again. When it expires, apps and "
            "broadcasters' systems will drop the alert. Tell the administrator."
        )
        yield Notice(text, grave=True)
    if None in renewals:
        text = _(
            "An alert came back from a backup, so its CAP message is not being renewed. The public status page "
            "shows it as in force. Send an update if it still stands, or else end it."
        )
        yield Notice(text, grave=True)


def panel(event: Event, user: Staff) -> str:
    messages = list(event.cap_messages.defer("xml").order_by("-pk")[:_SHOWN])
    return render_to_string("publish/_panel.html", {"cap_messages": messages}) if messages else ""
