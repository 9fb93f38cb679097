"""Keeping an older message, still on its way or behind a link, from being a partner's last word.

An evacuation is replaced only by its own event. An advisory also gives way to another event's evacuation.
Anything less gives way to any later order, or to news of an event that it names.
"""

from collections.abc import Collection

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Contact, Country, Staff
from dispatch import store
from dispatch.models import Asks, Delivery, Notification, Release, Status
from dispatch.models.outbox import ROUTINE_LIFE
from dispatch.releasing import extras
from dispatch.releasing.releases import Message, release, stop
from dispatch.wording.stand_ins import stand_ins
from sop.models import Action, Event
from sop.rules.position import PublicLevel
from sop.telling import fitting, other_threats
from sop.telling.audiences import CALMING, GET_READY, GOOD_NEWS
from sop.telling.drafts import Draft
from sop.telling.other_threats import NAMED

OUTRANKED = "advisories_outranked"  # in an evacuation's payload: the topics of other events that had only an advisory


def _to_partners() -> QuerySet[Release]:
    return Release.objects.filter(topic__startswith="event:", to_staff=False, webhooks_only=False)


def successors(release: Release, **_signal: object) -> list[int]:
    """Other events' releases that replace this one."""
    kind, _colon, number = release.topic.partition(":")
    event = Event.objects.filter(pk=number).first() if kind == "event" and number.isdecimal() else None
    if event is None and not release.is_about_rehearsal:
        return []
    replacing = _to_partners().filter(supersedes=True)
    later = Q(pk__gt=release.pk)
    if event and event.merged_into:
        while event.merged_into:
            event = event.merged_into
        found = replacing.filter(Q() if event.is_alerting and release.asks != Asks.ACTION else later, topic=event.topic)
    elif event is None or event.is_rehearsal:  # a rehearsal's link must not hide a real threat
        found = replacing.filter(topic__in=[threat.topic for threat in Event.objects.threats()])
    elif release.asks == Asks.ACTION:
        outranking = replacing.filter(later, payload__has_key=OUTRANKED).values_list("pk", f"payload__{OUTRANKED}")
        return [pk for pk, topics in outranking if release.topic in topics]
    else:
        named = Q(topic__in=release.payload.get(NAMED, ())) & ~Q(asks=Asks.READINESS)
        found = replacing.filter(later, Q(asks__lt=release.asks) | named, mode=Mode.LIVE)
    return list(found.values_list("pk", flat=True))


def overtake(event: Event, contacts: Collection[Contact | int], purpose: str, by: Staff | None) -> None:
    """These partners are getting news of the event. Stop what joined events sent them, and what others said of it."""
    stale = Q(release__topic__in=topics) if (topics := event.joined_topics()) else Q()
    if event.mode == Mode.LIVE and purpose not in GET_READY:
        recent = _recent().exclude(asks=Asks.ACTION).values_list("pk", f"payload__{NAMED}")
        if naming := [pk for pk, named in recent if event.topic in (named or ())]:
            stale |= Q(release__in=naming)
    if stale:
        with store.writing():
            stop(Notification.objects.filter(stale, contact__in=contacts), by=by)


def outrank_advisories(drafted: Draft) -> list[str]:
    """Stop other events' advisories for those now told to evacuate, and return those events' topics.

    An advisory would go on saying that no evacuation has been ordered.
    """
    told = [contact for group in drafted.groups if group.level == PublicLevel.WARNING for contact in group.contacts]
    topics = [other.event.topic for other in drafted.statement.others if other.position.top() == PublicLevel.ADVISORY]
    if not (told and topics):
        return []
    advisories = Notification.objects.filter(release__topic__in=topics, release__asks=Asks.ACTION, contact__in=told)
    with store.writing():
        stop(advisories, by=drafted.decision.by)
    return topics


def after_joining(kept: Event, by: Staff | None) -> None:
    """Nobody is told to stand by who has already had the order."""
    under_alert = Notification.objects.filter(release__topic=kept.topic, release__asks=Asks.ACTION).values("contact")
    if kept.is_alerting:
        lesser = Notification.objects.filter(release__topic__in=kept.joined_topics(), release__asks__gt=Asks.ACTION)
        with store.writing():
            stop(lesser.filter(contact__in=under_alert), by=by)


def withdraw_good_news(event: Event) -> None:
    """The event's own threat has risen, so its "no threat" or all clear must go no further."""
    own = Release.objects.filter(GOOD_NEWS, topic__in=[event.topic, *event.joined_topics()])
    with store.writing():
        stop(Notification.objects.filter(release__in=own))


def guard_good_news(event: Event) -> None:
    """A threat stands. Other events' good news that is still being sent goes on in words that say so."""
    queued = Delivery.objects.main().filter(notification=OuterRef("pk"), status=Status.QUEUED)
    for old in _recent().filter(GOOD_NEWS).exclude(payload__has_key=NAMED).exclude(topic=event.topic):
        extras.withdraw(Release.objects.filter(pk=old.pk))  # one that is late is no reason to text anyone again
        running = old.notifications.filter(Q(climb_at__isnull=False) | Exists(queued), withdrawn_at=None)
        if rows := list(running.select_related("contact").order_by("position")):
            _reword(old, rows)


def _recent() -> QuerySet[Release]:
    return _to_partners().filter(mode__in=(Mode.LIVE, Mode.TEST), released_at__gt=timezone.now() - ROUTINE_LIFE)


def _reword(old: Release, rows: list[Notification]) -> None:
    event, country = Event.objects.get(pk=old.topic.partition(":")[2]), Country.current()
    if not (others := other_threats.besides(event)):
        return
    news = old.purpose if old.purpose in CALMING else Action.NO_THREAT

    def say(language: str) -> tuple[str, str]:
        with country.localised(language):
            shorts, full = other_threats.in_place_of(event, news, others, country)
            return fitting.first_that_fits(shorts, fitting.room()), full

    words = {}
    for earlier in {row.language for row in rows}:
        language = country.language_for(earlier)
        short, full = say(language)
        with country.localised(language):
            headline = _("Another tsunami threat still stands")
        words[earlier] = short, full, language, headline, stand_ins(language, old.mode, short, say)
    with store.writing():
        stop(Notification.objects.filter(pk__in=[row.pk for row in rows]))
    release(
        key=f"guarded:{old.pk}",
        topic=old.topic,
        mode=old.mode,
        purpose=old.purpose,
        title=old.title,
        messages=[
            Message(row.contact, short, full, language, row.step, headline, purpose=row.purpose, stand_ins=instead)
            for row in rows
            for short, full, language, headline, instead in [words[row.language]]
            if row.contact
        ],
        by=old.released_by,
        urgent=old.urgent,
        asks=old.asks,
        supersedes=old.supersedes,
        payload=old.payload | {NAMED: [other.event.topic for other in others]},
    )
