"""Working down, by telephone or radio, the partners who have not acknowledged.

The list is never stored. It is whoever still awaits their latest message, so it follows acknowledgements,
corrections and newer releases. Only each officer's place, and how often a partner was passed over, are kept.
"""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db.models import Case, Count, Q, QuerySet, When
from django.db.models.functions import Coalesce
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from contacts.models import Staff
from dispatch import store
from dispatch.chasing.acknowledgements import LONGEST_NAME, acknowledge, add_note, one_line
from dispatch.config import desk_language
from dispatch.console.latest import AWAITED, TO_REACH, latest_messages, releases_of
from dispatch.models import Calling, Notification, Via
from dispatch.models.calling import BY_HAND, Passed
from logbook.log import record

ROUNDS = 2
HELD_FOR = timedelta(minutes=3)  # after that, another officer's list takes the partner over


@dataclass(frozen=True)
class Progress:
    number: int
    total: int
    passes: int  # 0 in the first round


class CallList:
    def __init__(self, topic: str, officer: Staff) -> None:
        self.topic, self.officer = topic, officer
        self.latest = latest_messages(list(releases_of(topic)))
        self._callings = Calling.objects.filter(notification__release__topic=topic)

    def left(self) -> QuerySet[Notification]:
        """In the order of calling: by round, orders before news, and first those whom nothing else will reach."""
        stranded_first = Case(When(TO_REACH, then=0), default=1)
        order = (Coalesce("calling__passes", 0), "-release__urgent", "release__asks", stranded_first)
        return self.latest.filter(AWAITED).select_related("release", "calling").order_by(*order, "position", "pk")

    def place(self) -> Notification | None:
        """The partner whom this officer is calling, or else the next, who is then kept from other officers' lists."""
        with store.writing():
            row = self._kept() or self._next()
            self._callings.filter(caller=self.officer).update(caller=None)
            if row:
                self._callings.filter(notification__in=_same_partner(row)).update(caller=None)
                place = {"caller": self.officer, "called_at": timezone.now()}
                Calling.objects.update_or_create(notification=row, defaults=place)
        return row

    def held_by_others(self) -> QuerySet[Calling]:
        held = self._callings.filter(caller__isnull=False, called_at__gt=timezone.now() - HELD_FOR)
        return held.exclude(caller=self.officer).select_related("caller", "notification")

    def progress(self, row: Notification) -> Progress:
        """Counted within the round. A partner who acknowledges without a call drops out of the total."""
        passes = Calling.objects.filter(notification=row).values_list("passes", flat=True).first() or 0
        others = self.latest.exclude(pk=row.pk).annotate(passes=Coalesce("calling__passes", 0))
        counts = others.filter(AWAITED | Q(acknowledged_via__in=BY_HAND), passes__gte=passes).aggregate(
            total=Count("pk"), ahead=Count("pk", filter=AWAITED & Q(passes=passes))
        )
        return Progress(counts["total"] - counts["ahead"] + 1, counts["total"] + 1, passes)

    def move_on(self, row: Notification) -> Notification | None:
        """Leave a partner who has been reached, unless they have yet to hear another message. Returns that one."""
        unheard = self._latest_of(row)
        if unheard and unheard != row and not (unheard.acknowledged_at or unheard.withdrawn_at):
            return unheard
        self._leave(row)
        return None

    def pass_over(self, row: Notification, why: str, *, passes: int, note: str = "") -> None:
        """Send the partner to the next round. `passes` is the round that the officer saw, so two pages count once."""
        with store.writing():
            if why == Passed.NO_ANSWER:
                no_answer(row, note=note, by=self.officer)
            else:
                with translation.override(desk_language()):
                    summary = _("Skipped %(organisation)s on the call list.") % {"organisation": row.organisation}
                record("notification.skipped", summary, by=self.officer, topic=self.topic, notification=row.pk)
                add_note(row, note, by=self.officer)
            latest = self._latest_of(row) or row
            calling, _created = Calling.objects.get_or_create(notification=latest)
            calling.passes, calling.passed = max(calling.passes, passes + 1 if latest == row else 1), why
            calling.save(update_fields=["passes", "passed"])
            self._leave(row)

    def go_round_again(self) -> None:
        with store.writing():
            self._callings.exclude(notification__acknowledged_at=None).update(passes=0)
            self._callings.filter(passes__gte=ROUNDS).update(passes=ROUNDS - 1)

    def _kept(self) -> Notification | None:
        """One who has just acknowledged is kept too: the officer may be speaking to them."""
        mine = self._callings.filter(caller=self.officer).select_related("notification").first()
        row = self._latest_of(mine.notification) if mine else None
        if not (mine and mine.called_at and row):
            return None
        is_settled = row.acknowledged_at or row.withdrawn_at
        return None if is_settled and mine.called_at < timezone.now() - HELD_FOR else row

    def _next(self) -> Notification | None:
        free = self.left().exclude(calling__passes__gte=ROUNDS)
        for held in self.held_by_others():
            free = free.exclude(pk__in=_same_partner(held.notification))
        return free.first()

    def _latest_of(self, row: Notification) -> Notification | None:
        return self.latest.filter(pk__in=_same_partner(row)).select_related("release").first()

    def _leave(self, row: Notification) -> None:
        self._callings.filter(caller=self.officer, notification__in=_same_partner(row)).update(caller=None)


def _same_partner(row: Notification) -> QuerySet[Notification]:
    return Notification.objects.filter(Q(contact=row.contact_id) if row.contact_id else Q(pk=row.pk))


def reached(row: Notification, via: str, *, name: str = "", note: str = "", by: Staff) -> bool:
    """Returns whether it was the acknowledgement. A contact after that is logged, and changes nothing."""
    if acknowledge(row, via, name=name, note=note, by=by):
        return True
    with translation.override(desk_language()):
        words = {"organisation": row.organisation, "via": Via(via).label}
        summary = _("%(organisation)s was also reached %(via)s, having already acknowledged.") % words
    detail: dict[str, Any] = {"notification": row.pk, "via": via, "name": one_line(name, LONGEST_NAME)}
    record("notification.reached_again", summary, by=by, topic=row.release.topic, **detail)
    return False


def no_answer(row: Notification, *, note: str = "", by: Staff) -> None:
    tried = _("Tried by hand at %(time)s: no answer.") % {"time": f"{timezone.localtime():%H:%M}"}
    add_note(row, f"{tried} {note}", by=by)
