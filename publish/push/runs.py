"""Beginning and ending the sending of a statement."""

from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.country import in_main_language
from core.containment import each
from dispatch import web_push
from logbook.log import record
from publish.models import PostCause, PublicStatement, PushBatch, PushRun
from publish.posts.currency import objection
from publish.push import audience
from publish.push.precedence import partners_go_first

LIFE, DRILL_LIFE = timedelta(hours=4), timedelta(minutes=15)  # in our queue and at the push service together


def begin_new() -> None:
    """Only the newest of each sort is begun. It also goes to those whom the ones before it concerned."""
    newest = [pk for rehearsal in (False, True) if (pk := _newest(rehearsal))]
    waiting = PublicStatement.objects.filter(pk__in=newest, sends=True, push_run=None).defer("words")
    if waiting and not partners_go_first():
        each(waiting, _begin)


def end_finished() -> None:
    each(_unended(), _end_if_finished)


def sendable() -> dict[int, PushRun]:
    """The runs that may send at this moment."""
    going = [run for run in _unended() if _is_open(run) and not _objection(run.statement)]
    return {run.pk: run for run in going} if going and not partners_go_first() else {}


def result(run: PushRun) -> str:
    """One line, for the console and the log."""
    counts = {"accepted": run.accepted, "total": run.total}
    texts: dict[str, str] = {
        "": _("Push: %(accepted)d of %(total)d sent so far."),
        PushRun.Ending.DONE: _("Push: %(accepted)d of %(total)d sent."),
        PushRun.Ending.REPLACED: _("Push: %(accepted)d of %(total)d sent. A newer message replaced it."),
        PushRun.Ending.STOPPED: _("Push: %(accepted)d of %(total)d sent. The rest will not be sent."),
    }
    return texts[run.ending] % counts


def _newest(rehearsal: bool) -> int | None:
    return PublicStatement.objects.of_sort(rehearsal=rehearsal).values_list("pk", flat=True).last()


def _unended() -> QuerySet[PushRun]:
    runs = PushRun.objects.filter(ending="").select_related("statement__event", "statement__announcement")
    return runs.defer("statement__words")


def _is_open(run: PushRun) -> bool:
    return run.expires_at > timezone.now() and web_push.is_on()


def _objection(statement: PublicStatement) -> PostCause | None:
    """The rules for a post. But an alert whose words are down is about to be said again, so its batches are kept."""
    cause = objection(statement, LIFE)
    is_said_again = cause == PostCause.TAKEN_DOWN and not statement.is_rehearsal and statement.words[0]["parts"]
    return PostCause.REPLACED if is_said_again else cause


def _allowed(run: PushRun) -> bool:
    """Now or later. One that is replaced keeps its batches for the newer, and held good news may yet go."""
    return _is_open(run) and _objection(run.statement) in (None, PostCause.REPLACED, PostCause.THREAT)


def _expiry(statement: PublicStatement) -> datetime:
    if statement.is_rehearsal:
        return statement.at + DRILL_LIFE
    return (timezone.now() if statement.event and statement.event.in_force else statement.at) + LIFE


def _begin(statement: PublicStatement) -> None:
    """One that may not be sent gets a run too, so that switching push on later does not send it."""
    rehearsal = statement.is_rehearsal
    run = PushRun(statement=statement, rehearsal=rehearsal, expires_at=_expiry(statement))
    if statement.mode == Mode.PRACTICE or not _allowed(run):
        run.ending = PushRun.Ending.STOPPED
        PushRun.objects.bulk_create([run], ignore_conflicts=True)
        return
    # The subscribers are read before the transaction, which on SQLite keeps every other writer waiting.
    run.concerned = audience.count(audience.tally(rehearsal=rehearsal), statement.concerns)
    subscribers = audience.subscribers(rehearsal=rehearsal).annotate(block=F("pk") / PushBatch.SIZE)
    ranges = sorted(subscribers.values_list("block", "service").distinct())
    previous = PushRun.objects.filter(rehearsal=rehearsal, pk__lt=run.pk).last()
    shared = {"rehearsal": rehearsal, "run_id": run.pk, "since": previous.pk + 1 if previous else 0}
    now = timezone.now()
    new = [PushBatch(block=block, service=service, due_at=now, **shared) for block, service in ranges]
    with transaction.atomic():
        fields = {"rehearsal": rehearsal, "expires_at": run.expires_at, "concerned": run.concerned}
        if PushRun.objects.get_or_create(statement=statement, defaults=fields)[1]:
            unfinished = PushBatch.objects.filter(rehearsal=rehearsal)
            unfinished.filter(run__lt=run.pk).update(run=run.pk, failures=0)
            unfinished.filter(holder="").update(due_at=now)
            PushBatch.objects.bulk_create(new, ignore_conflicts=True)


def _end_if_finished(run: PushRun) -> None:
    if run.batches.exists():
        in_flight = run.batches.exclude(holder="").filter(due_at__gt=timezone.now())
        if not _allowed(run) and not in_flight.exists():
            _end(run, PushRun.Ending.STOPPED)
    elif not PushRun.objects.filter(rehearsal=run.rehearsal, pk__gt=run.pk).exists():
        _end(run, PushRun.Ending.DONE)
    # A worker may still be finishing sends of this one, in a range that the newer has taken over.
    elif not PushBatch.objects.filter(rehearsal=run.rehearsal, since__lte=run.pk).exclude(holder="").exists():
        _end(run, PushRun.Ending.REPLACED)


def _end(run: PushRun, ending: str) -> None:
    with transaction.atomic():
        run.batches.all().delete()
        if not PushRun.objects.filter(pk=run.pk, ending="").update(ending=ending):
            return
        run.refresh_from_db()
        if run.total or run.gone:
            statement = run.statement
            counts = {name: getattr(run, name) for name in ("total", "accepted", "gone", "refused")}
            with in_main_language():
                summary = result(run)
            record("push.sent", summary, topic=statement.topic, ending=ending, mode=statement.mode, **counts)
