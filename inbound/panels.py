"""What this app adds to an event's page."""

from dataclasses import dataclass, field
from datetime import datetime

from django.conf import settings
from django.db.models import F
from django.template.loader import render_to_string
from django.utils import timezone

from bulletins.model import Mode
from contacts.models import Staff
from inbound import communication_tests, reply
from inbound.models import CommunicationTest, Product
from sop.models import Event
from sop.receiving.matching import SAME_ORIGIN

MAX_SHOWN = 400


@dataclass
class Batch:
    """The products of one e-mail."""

    heading: str
    number: int | None
    trusted: bool
    came_at: datetime
    issued: datetime
    products: list[Product] = field(default_factory=list)
    other_earthquake: bool = False

    @property
    def tables(self) -> list[Product]:
        return [product for product in self.products if product.kind == Product.Kind.TABLE]

    @property
    def maps(self) -> list[Product]:
        return [product for product in self.products if product.kind == Product.Kind.MAP]

    @property
    def files(self) -> list[Product]:
        return [product for product in self.products if product.kind != Product.Kind.MAP]


def enhanced_products(event: Event, _user: Staff) -> str:
    rows = (
        Product.objects.filter(mail__bulletin__event=event)
        .defer("content")
        .annotate(
            heading=F("mail__bulletin__heading"),
            number=F("mail__bulletin__number"),
            issued=F("mail__bulletin__issued"),
            quake=F("mail__bulletin__origin"),
            trusted=F("mail__submission__trusted"),
            came_at=F("mail__submission__received_at"),
        )
        .order_by("-trusted", "-mail", "id")
    )
    batches: dict[int, Batch] = {}
    for row in rows[:MAX_SHOWN]:
        new = Batch(row.heading, row.number, row.trusted, row.came_at, row.issued or row.came_at)
        batch = batches.setdefault(row.mail_id, new)
        batch.products.append(row)
        batch.other_earthquake |= bool(row.origin and row.quake and abs(row.origin - row.quake) > SAME_ORIGIN)
    # The newest trusted forecast comes first. An e-mail that came by two routes is shown once.
    shown: dict[frozenset[str], Batch] = {}
    for batch in sorted(batches.values(), key=_rank, reverse=True):
        shown.setdefault(frozenset(product.digest for product in batch.products), batch)
    return render_to_string("inbound/_products.html", {"batches": list(shown.values())}) if shown else ""


def _rank(batch: Batch) -> tuple[object, ...]:
    return batch.trusted, bool(batch.tables or batch.maps), batch.issued, batch.came_at


def communication_test(event: Event, user: Staff) -> str:
    test = CommunicationTest.objects.filter(event=event).first() if event.mode == Mode.TEST else None
    return render_to_string("inbound/_test.html", test_context(test, user)) if test else ""


def test_context(test: CommunicationTest, user: Staff) -> dict[str, object]:
    results = communication_tests.results(test)
    return {
        "test": test,
        "results": results,
        "troubled": [result.name for result in results if result.failed or result.late],
        "awaited": any(not (result.came_at or result.failed) for result in results),
        "overdue": bool(test.reply_by and timezone.now() > test.reply_by),
        "reply": reply.draft(test, results),
        "may_act": user.may_act,
        "is_demo": settings.TWFP_DEMO,
    }
