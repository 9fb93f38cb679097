"""Each partner's response to an event's message. Alarms to our own staff are left out."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.models import Delivery, Notification, Release, Status
from dispatch.releasing.later_messages import OWN_WORDS
from dispatch.sending.progress import DEAD_ENDS
from reports.subjects import Subject
from sop.models import ALERTS, ENDINGS, Action
from sop.rules.audience import HEADS_UP, HEADS_UP_UNDER_ALERT, STEP_DOWN, Audience
from sop.telling.audiences import audience_of

# An officer may end a drill while the phones are still ringing, and that must not count against a partner.
GRACE = timedelta(hours=1)
HELD_UP = timedelta(minutes=1)  # a shorter hitch is not worth reporting
_PURPOSES = (*Action.values, HEADS_UP, HEADS_UP_UNDER_ALERT, STEP_DOWN, OWN_WORDS)


class Outcome(models.TextChoices):
    ACKNOWLEDGED = "acknowledged", _("Acknowledged")
    LATE = "late", _("Acknowledged only after the end")
    DELIVERED = "delivered", _("Delivered, not acknowledged")
    SENT = "sent", _("Sent, not known to be delivered")
    FAILED = "failed", _("Nothing got through")
    NO_ANSWER = "no_answer", _("Tried by hand, with no answer")
    OUR_FAULT = "our_fault", _("Our own sending failed")
    UNTRIED = "untried", _("To be reached by hand, and nobody tried")
    UNSENT = "unsent", _("Not sent")


_NO_CHANCE = (Outcome.OUR_FAULT, Outcome.UNTRIED, Outcome.UNSENT)


@dataclass(frozen=True)
class Response:
    """One partner's part of a message. An alert and its updates are one message, so it may have several copies."""

    copies: Sequence[Notification]
    released_at: datetime
    counts_until: datetime | None
    troubled: Sequence[Delivery] = ()  # the tries that met an error or came to nothing

    @property
    def partner(self) -> Notification:
        return self.copies[0]

    @property
    def audience(self) -> Audience:
        return audience_of(self.partner.attachment, self.partner.role)

    @cached_property
    def answer(self) -> Notification | None:
        """The copy that was acknowledged first, in time or not."""
        answered = [(copy.acknowledged_at, copy.pk, copy) for copy in self.copies if copy.acknowledged_at]
        return min(answered)[2] if answered else None

    @property
    def acknowledged_at(self) -> datetime | None:
        at = self.answer.acknowledged_at if self.answer else None
        return None if at and self.counts_until and at > self.counts_until else at

    @property
    def who(self) -> str:
        """The agency, and the person who answered for it or else its listed contact."""
        name = (self.answer and self.answer.acknowledged_by) or self.partner.name
        return f"{self.partner.organisation}, {name}" if name else self.partner.organisation

    @property
    def delivered_at(self) -> datetime | None:
        return min((copy.delivered_at for copy in self.copies if copy.delivered_at), default=None)

    @property
    def seconds(self) -> float | None:
        at = self.acknowledged_at
        return (at - self.released_at).total_seconds() if at else None

    @property
    def outcome(self) -> Outcome:
        if self.answer:
            return Outcome.ACKNOWLEDGED if self.acknowledged_at else Outcome.LATE
        if self.delivered_at:
            return Outcome.DELIVERED
        if any(copy.sent_at and not copy.failed for copy in self.copies):
            return Outcome.SENT
        return self._why_unreached()

    def _why_unreached(self) -> Outcome:
        ours = any(each.our_fault and each.error for each in self.troubled)
        theirs = any(each.status != Status.UNSENT and not each.our_fault for each in self.troubled)
        if theirs and not ours:
            return Outcome.FAILED
        if any(copy.note for copy in self.copies):  # with nothing delivered, only the officer can have written it
            return Outcome.NO_ANSWER
        if self.troubled or self.was_stuck:
            return Outcome.OUR_FAULT
        return Outcome.UNTRIED if any(copy.failed for copy in self.copies) else Outcome.UNSENT

    @property
    def had_no_chance(self) -> bool:
        """Their silence says nothing about them."""
        return self.outcome in _NO_CHANCE

    @property
    def was_stuck(self) -> bool:
        """It waited in our queue to the end, with no error to show for it, as when no worker was running."""
        if self.troubled or any(copy.sent_at or copy.by_hand_at for copy in self.copies):
            return False
        return (self.copies[-1].withdrawn_at or timezone.now()) > self.released_at + HELD_UP

    @property
    def our_failures(self) -> list[Delivery]:
        """Tries that failed or left late through our own fault. Having no channel at all set up is one."""
        if not any(copy.sent_at for copy in self.copies) and {each.status for each in self.troubled} == {Status.UNSENT}:
            return list(self.troubled)
        ours = [each for each in self.troubled if each.our_fault]
        return [each for each in ours if each.error or not each.sent_at or each.sent_at > self.released_at + HELD_UP]


@dataclass(frozen=True)
class Traffic:
    """All that an event sent to partners."""

    subject: Subject
    releases: Sequence[Release]
    notifications: Sequence[Notification]
    troubled: Mapping[int, Sequence[Delivery]] = field(default_factory=dict)  # by notification

    @property
    def main(self) -> list[Release]:
        """The message that the figures are about: the alert and its updates, the drill message, or else the first."""
        decided = [release for release in self.releases if release.purpose in Action.values]
        alerts = [release for release in decided if release.purpose in (*ALERTS, Action.DRILL)]
        endings = [release.pk for release in decided if release.purpose in ENDINGS]
        first_alert = [alert for alert in alerts if not any(alerts[0].pk < pk < alert.pk for pk in endings)]
        return first_alert or decided[:1] or list(self.releases[:1])

    def responses(self, releases: Sequence[Release] | None = None) -> list[Response]:
        """Responses to the main message, or to `releases` if given, in the order in which the messages were sent."""
        times = {release.pk: release.released_at for release in (self.main if releases is None else releases)}
        copies = defaultdict(list)
        for copy in self.notifications:
            if copy.release_id in times:
                copies[copy.contact_id].append(copy)
        return [self._response(own, times[own[0].release_id]) for own in copies.values()]

    def _response(self, copies: list[Notification], released_at: datetime) -> Response:
        event = self.subject.event
        until = max(event.closed_at, released_at + GRACE) if event.closed_at else None
        if (report := getattr(event, "report", None)) and report.finalised_at:
            until = min(until or report.finalised_at, report.finalised_at)
        return Response(
            copies, released_at, until, [each for copy in copies for each in self.troubled.get(copy.pk, ())]
        )


def load(subjects: Sequence[Subject]) -> list[Traffic]:
    """Three queries, however many events and partners there are."""
    topics = [topic for subject in subjects for topic in subject.topics]
    releases = list(
        Release.objects.filter(topic__in=topics, to_staff=False, webhooks_only=False, purpose__in=_PURPOSES).defer(
            "payload"
        )
    )
    sent = Notification.objects.filter(release__in=releases).exclude(contact=None)
    by_release = defaultdict(list)
    for notification in sent.defer("short", "full", "headline", "link").order_by("release", "position"):
        by_release[notification.release_id].append(notification)
    in_trouble = Q(our_fault=True) | Q(status__in=DEAD_ENDS) | (~Q(error="") & Q(notification__failed=True))
    troubled = defaultdict(list)
    for delivery in Delivery.objects.main().filter(in_trouble, notification__release__in=releases):
        troubled[delivery.notification_id].append(delivery)
    traffic = []
    for subject in subjects:
        own = [release for release in releases if release.topic in subject.topics]
        traffic.append(Traffic(subject, own, [copy for release in own for copy in by_release[release.pk]], troubled))
    return traffic
