"""Attachment H, the drill record, filled in from what was logged."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from contacts.models import Attachment, Country
from dispatch.console import partner_reports
from dispatch.models import Channel, Delivery, Notification, Status, Via
from reports.models import Report
from reports.responses import Response, Traffic
from reports.subjects import Subject
from sop.models import Receipt, Step
from sop.protocol import procedures
from sop.tracking import alarms

Deliveries = Mapping[int, Sequence[Delivery]]  # by notification

_CHANNEL_OF: dict[str, str] = {Via.CALL: Channel.VOICE, Via.REPLY: Channel.SMS, Via.WEBHOOK: Channel.WEBHOOK}
_DEAD_ENDS = (Status.FAILED, Status.UNANSWERED, Status.UNSENT)


@dataclass
class Mechanism:
    """One row of the table of the means of delivery."""

    name: str
    delivered: list[datetime] = field(default_factory=list)
    acknowledged: list[datetime] = field(default_factory=list)
    how: str = ""
    comment: str = ""


def deliveries_of(notifications: Iterable[Notification]) -> Deliveries:
    found = defaultdict(list)
    for delivery in Delivery.objects.filter(notification__release__in={row.release_id for row in notifications}):
        found[delivery.notification_id].append(delivery)
    return found


def recorder(report: Report, subject: Subject) -> tuple[str, str]:
    """The recorder's name and title: those entered, or else those of the officer who took the event."""
    officer = subject.event.taken_by
    if report.recorder_name or officer is None:
        return report.recorder_name, report.recorder_title
    return str(officer), report.recorder_title or officer.title or officer.get_role_display()


def to_the_officer(subject: Subject) -> list[Mechanism]:
    """Each way by which the first message reached the focal point, and each by which its staff were called."""
    first = subject.event.bulletins.order_by("pk").values("pk")[:1]
    receipts = Receipt.objects.filter(bulletin__in=first).values_list("submission__route", "submission__received_at")
    rows = [Mechanism(_("Message received (%(route)s)") % {"route": route}, [at]) for route, at in receipts]
    taken = [subject.taken_at] if subject.taken_at else []
    rows.append(Mechanism(_("Console alarm"), [subject.event.opened_at], taken, _("by taking the event")))

    called = Notification.objects.filter(release__topic__in=subject.topics, release__purpose=alarms.PURPOSE)
    if subject.taken_at:
        called = called.filter(release__released_at__lte=subject.taken_at)
    deliveries = deliveries_of(called)
    for person in called:
        for row in _mechanisms([Response([person], subject.started_at, None)], deliveries):
            row.name = f"{row.name}: {person.organisation}"
            rows.append(row)
    return rows


def to_partners(traffic: Traffic, deliveries: Deliveries) -> list[Mechanism]:
    return _mechanisms(traffic.responses(), deliveries)


def _mechanisms(answers: Sequence[Response], deliveries: Deliveries) -> list[Mechanism]:
    names = {**dict(Channel.choices), Via.RADIO: _("Radio"), Via.TELEPHONE: _("Telephone, by the officer")}
    names |= {Via.IN_PERSON: _("In person"), Via.LINK: _("Link")}
    tried: dict[str, list[Delivery]] = defaultdict(list)
    acknowledged: dict[str, list[tuple[datetime, str]]] = defaultdict(list)
    for response in answers:
        own = [delivery for copy in response.copies for delivery in deliveries.get(copy.pk, ())]
        for delivery in own:
            tried[delivery.channel].append(delivery)
        if response.answer and response.acknowledged_at:
            via = response.answer.acknowledged_via
            acknowledged[_way(via, own)].append((response.acknowledged_at, via))
    return [
        Mechanism(
            str(name),
            sorted(delivery.delivered_at for delivery in tried[way] if delivery.delivered_at),
            sorted(at for at, _via in acknowledged[way]),
            ", ".join(sorted({str(Via(via).label) for _at, via in acknowledged[way]})),
            _comment(way, tried[way]),
        )
        for way, name in names.items()
        if tried[way] or acknowledged[way]
    ]


def _way(via: str, own: Sequence[Delivery]) -> str:
    """The channel that an acknowledgement is credited to. A link is in both text and e-mail; the text is preferred."""
    if via != Via.LINK:
        return _CHANNEL_OF.get(via, via)
    went = {delivery.channel for delivery in own if delivery.sent_at and delivery.status not in _DEAD_ENDS}
    return next((channel for channel in (Channel.SMS, Channel.EMAIL, Channel.WEBHOOK) if channel in went), via)


def _comment(way: str, tried: Sequence[Delivery]) -> str:
    if not tried:
        return "" if way == Via.LINK else _("Logged by the officer.")
    counts = {
        _("Sent: %(count)d."): sum(bool(delivery.sent_at) for delivery in tried),
        _("Not answered: %(count)d."): sum(delivery.status == Status.UNANSWERED for delivery in tried),
        _("Failed: %(count)d."): sum(delivery.status == Status.FAILED for delivery in tried),
        _("Withdrawn before sending: %(count)d."): sum(delivery.status == Status.WITHDRAWN for delivery in tried),
        _("Not sent, as it is not set up: %(count)d."): sum(delivery.status == Status.UNSENT for delivery in tried),
    }
    return " ".join(text % {"count": count} for text, count in counts.items() if count)


def attachments(answers: Sequence[Response]) -> list[tuple[Attachment, list[Response]]]:
    return [(each, [row for row in answers if row.partner.attachment == each]) for each in Attachment]


def steps(subject: Subject, country: Country) -> list[tuple[Step, str]]:
    """Every step that was done, and those of the branch taken that were not, each with its text."""
    rows = Step.objects.filter(checklist__event=subject.event).select_related("checklist", "done_by")
    worked = [step for step in rows if step.outcome or step.branch in ("", step.checklist.branch)]
    return [(step, procedures.step_text(step.text, country)) for step in worked]


def notes(traffic: Traffic) -> list[tuple[str, str, str]]:
    """What partners added: who, about which message, and the note or the trouble that they reported."""
    titles = {release.pk: release.title for release in traffic.releases}
    troubles = _troubles(traffic.subject)
    said = ((row, "\n".join([row.note, *troubles[row.pk]]).strip()) for row in traffic.notifications)
    return [(row.organisation, titles[row.release_id], words) for row, words in said if words]


def _troubles(subject: Subject) -> dict[int, list[str]]:
    """By notification: each failed siren and call for help, and what the partner said of it afterwards."""
    lines, raised = defaultdict(list), set()
    for report in reversed(partner_reports.of_topics(subject.topics)):
        matter = report.notification.contact_id, report.subject
        if report.is_trouble or matter in raised:
            raised.add(matter)
            lines[report.notification_id].append(f"{timezone.localtime(report.at):%H:%M} {report.summary}")
    return lines
