"""Taking batches, and recording what became of them. If a worker dies, its batches come due again."""

import secrets
from collections.abc import Collection, Mapping
from datetime import timedelta

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from dispatch.web_push import Outcome, Result
from publish.models import PushBatch, PushRun, PushSubscriber

LEASE = timedelta(seconds=15)
LONGEST_PAUSE = timedelta(minutes=15)  # whatever a push service asks for
_LONGEST_BACK_OFF = 60  # seconds, if it asks for less


def due(runs: Collection[int]) -> QuerySet[PushBatch]:
    return PushBatch.objects.filter(run__in=runs, due_at__lte=timezone.now())


def rest(service: str, seconds: float) -> None:
    """Leave a failing push service alone for a while."""
    until = timezone.now() + timedelta(seconds=min(seconds, _LONGEST_BACK_OFF))
    PushBatch.objects.filter(service=service, holder="", due_at__lt=until).update(due_at=until)


class Holder:
    """The leases of one sending task."""

    def __init__(self) -> None:
        self._name = secrets.token_hex(16)
        self._held = PushBatch.objects.filter(holder=self._name)

    def claim(self, runs: Collection[int], service: str) -> PushBatch | None:
        """Real messages go before drills, and first tries before retries."""
        while True:
            free = due(runs).filter(service=service).exclude(holder=self._name)
            if (pk := free.order_by("rehearsal", "failures", "block").values_list("pk", flat=True).first()) is None:
                return None
            if free.filter(pk=pk).update(holder=self._name, due_at=timezone.now() + LEASE):
                return self._held.filter(pk=pk).first()

    def renew(self) -> set[int]:
        """Returns the batches that it still holds."""
        self._held.update(due_at=timezone.now() + LEASE)
        return set(self._held.values_list("pk", flat=True))

    def give_back(self, batch: PushBatch) -> None:
        self._held.filter(pk=batch.pk).update(holder="", due_at=timezone.now())

    def settle(self, batch: PushBatch, outcomes: Mapping[int, Outcome | None]) -> None:
        """`batch` is as it was claimed. `outcomes` are by subscriber, with None for one who was not tried."""
        results: dict[Result | None, list[int]] = {result: [] for result in (*Result, None)}
        for subscriber, outcome in outcomes.items():
            results[outcome.result if outcome else None].append(subscriber)
        delays = [outcome.delay for outcome in outcomes.values() if outcome and outcome.result is Result.RETRY]
        with transaction.atomic():
            # A lost lease leaves the range to its new holder, who sends to all of it again.
            if row := self._held.select_for_update().filter(pk=batch.pk).first():
                row.left, row.since = results[None] + results[Result.RETRY], batch.run_id + 1
                _release(row, delays, is_replaced=row.run_id != batch.run_id)
                PushRun.objects.filter(pk=batch.run_id).update(
                    accepted=F("accepted") + len(results[Result.ACCEPTED]),
                    gone=F("gone") + len(results[Result.GONE]),
                    refused=F("refused") + len(results[Result.REFUSED]),
                )
            PushSubscriber.objects.filter(pk__in=results[Result.GONE]).delete()


def _release(row: PushBatch, delays: list[float], *, is_replaced: bool) -> None:
    if not row.left and not is_replaced:
        row.delete()
        return
    row.holder, row.due_at = "", timezone.now()
    if delays and not is_replaced:
        row.failures += 1
        back_off = min(2 ** min(row.failures, 10), _LONGEST_BACK_OFF)
        row.due_at += min(timedelta(seconds=max(*delays, back_off)), LONGEST_PAUSE)
    row.save()
