"""Who in a range is owed a message, and what each is told."""

from dataclasses import dataclass, replace

from dispatch.web_push import Subscription
from publish.models import PublicStatement, PushBatch, PushRun
from publish.push import audience, wording
from publish.statements import own_words
from publish.statements.notices import notice
from sop.tracking import positions

_LOOK_BACK = 20  # statements


@dataclass(frozen=True)
class Message:
    subscriber: int
    subscription: Subscription
    payload: bytes


class Composer:
    """For one run. It words each choice of zones and language once."""

    def __init__(self, run: PushRun) -> None:
        self.statement = PublicStatement.objects.get(pk=run.pk)
        self.topic = wording.topic_of(self.statement)
        self._sent = PublicStatement.objects.of_sort(rehearsal=run.rehearsal).filter(sends=True, pk__lte=run.pk)
        self._existing = positions.zone_names()
        self._payloads: dict[tuple[audience.Zones, str], bytes] = {}

    def messages(self, batch: PushBatch) -> list[Message]:
        """Those whose last try failed come last, so that they cannot keep the rest of the range waiting."""
        first = batch.block * PushBatch.SIZE
        in_range = audience.subscribers(rehearsal=self.statement.is_rehearsal).filter(
            service=batch.service, pk__range=(first, first + PushBatch.SIZE - 1)
        )
        rows = list(in_range.values_list("pk", "zones", "language", "endpoint", "p256dh", "auth"))
        owed = list(self._sent.filter(pk__gte=batch.since).defer("words"))
        followed = {stored: audience.followed(stored, self._existing) for stored in {row[1] for row in rows}}
        concerned = {stored for stored, zones in followed.items() if any(each.concerns(zones) for each in owed)}
        left = {subscriber: place for place, subscriber in enumerate(batch.left)}
        return [
            Message(pk, Subscription(*keys), self._payload(followed[stored], language))
            for pk, stored, language, *keys in sorted(rows, key=lambda row: (left.get(row[0], -1), row[0]))
            if stored in concerned or pk in left
        ]

    def _payload(self, zones: audience.Zones, language: str) -> bytes:
        if (zones, language) not in self._payloads:
            statement = self._present_word(zones)
            told = notice(statement, language, zones)
            if own_words.are_down(statement):  # an earlier statement may stand for these zones, but not its words
                told = replace(told, own_words="")
            self._payloads[zones, language] = wording.payload(statement, told)
        return self._payloads[zones, language]

    def _present_word(self, zones: audience.Zones) -> PublicStatement:
        """The newest statement, unless it says nothing of these zones. Then the last that concerned them stands."""
        newest = self.statement
        named = {zone["id"] for part in newest.words[0]["parts"] for zone in part["zones"]}
        if newest.concerns(zones) or named & newest.known(zones):
            return newest
        return next((each for each in self._sent.order_by("-pk")[:_LOOK_BACK] if each.concerns(zones)), newest)
