"""`/api/v1/`: bulletins in, events out."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from ninja import Field, NinjaAPI, Schema, Status
from ninja.errors import HttpError
from ninja.pagination import LimitOffsetPagination, paginate

from accounts.tokens import Bearer, has_token
from bulletins.assessment import assess
from bulletins.model import Remark, iso, severity
from bulletins.reader import MAX_BYTES
from contacts.models import Country
from dispatch.models import Notification
from sop.models import Bulletin, Event, Receipt, Sop
from sop.receiving import intake
from sop.tracking import nation
from sop.tracking.verdicts import in_order

_write, _read = Bearer("bulletins:write"), Bearer("events:read")


def _needs_token(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    def guarded(request: HttpRequest, **arguments: object) -> HttpResponse:
        return (
            view(request, **arguments) if has_token(request) else JsonResponse({"detail": "Unauthorized"}, status=401)
        )

    return guarded


api = NinjaAPI(title="TWFP", version="1", urls_namespace="api", docs_url=None, docs_decorator=_needs_token)


class Problem(Schema):
    detail: str


class Filed(Schema):
    id: int
    event: int | None
    duplicate: bool
    assessment: dict[str, Any]


class Received(Filed):
    """The gravest bulletin in the body, with any others beside it."""

    others: list[Filed]


class DeliveryOut(Schema):
    channel: str
    to: str
    status: str
    sent_at: str | None
    delivered_at: str | None
    read_at: str | None
    is_extra: bool  # WhatsApp or push, which says nothing of whether the partner was reached

    @staticmethod
    def resolve_read_at(delivery: Any) -> str | None:
        return iso(delivery.read_at)

    @staticmethod
    def resolve_sent_at(delivery: Any) -> str | None:
        return iso(delivery.sent_at)

    @staticmethod
    def resolve_delivered_at(delivery: Any) -> str | None:
        return iso(delivery.delivered_at)


class NotificationOut(Schema):
    release: int
    purpose: str
    attachment: str
    organisation: str
    acknowledged_at: str | None
    acknowledged_via: str | None
    deliveries: list[DeliveryOut]


class ZoneOut(Schema):
    name: str
    level: str
    first_arrival: str | None


class PositionOut(Schema):
    """In the form of `/status/now.json`, for this event alone."""

    updated: str
    level: str
    ending: str | None
    next_update: str | None
    message: str | None
    zones: list[ZoneOut]


class EventSummary(Schema):
    id: int
    mode: str
    sop: str | None
    rehearses: str | None
    state: str
    threat: str | None
    level: str | None
    first_arrival: str | None
    bulletins: list[int]
    position: PositionOut

    @staticmethod
    def resolve_position(event: Event) -> dict[str, Any]:
        country = Country.current()
        with country.localised():
            return nation.of_event(event, country).as_json()

    @staticmethod
    def resolve_sop(event: Event) -> str | None:
        return Sop.F.value if event.is_rehearsal else event.sop or None

    @staticmethod
    def resolve_rehearses(event: Event) -> str | None:
        return event.sop or None if event.is_rehearsal and event.sop != Sop.F else None

    @staticmethod
    def resolve_threat(event: Event) -> str | None:
        return event.threat or None

    @staticmethod
    def resolve_level(event: Event) -> str | None:
        return event.level or None

    @staticmethod
    def resolve_first_arrival(event: Event) -> str | None:
        return iso(event.first_arrival)

    @staticmethod
    def resolve_bulletins(event: Event) -> list[int]:
        return [bulletin.pk for bulletin in in_order(event.bulletins.all())]


class EventOut(EventSummary):
    notifications: list[NotificationOut]

    @staticmethod
    def resolve_notifications(event: Event) -> list[dict[str, object]]:
        rows = Notification.objects.filter(
            release__topic=event.topic, release__to_staff=False, release__webhooks_only=False
        )
        return [
            {
                "release": row.release_id,
                "purpose": row.release.purpose,
                "attachment": row.attachment,
                "organisation": row.organisation,
                "acknowledged_at": iso(row.acknowledged_at),
                "acknowledged_via": row.acknowledged_via or None,
                "deliveries": list(row.deliveries.all()),
            }
            for row in rows.order_by("release", "position").prefetch_related("release", "deliveries")
        ]


@api.post(
    "/bulletins",
    auth=_write,
    response={200: Received, 201: Received, 413: Problem},
    openapi_extra={"requestBody": {"content": {"*/*": {"schema": {"type": "string", "format": "binary"}}}}},
)
def post_bulletin(request: HttpRequest) -> Status[dict[str, object]]:
    """The body is the bulletin's bytes, whatever the content type. 201 when stored, and 200 for a duplicate."""
    too_big = HttpError(413, "A bulletin may be at most 10 MB.")
    try:
        data = request.body
    except RequestDataTooBig:
        raise too_big from None
    if len(data) > MAX_BYTES:
        raise too_big
    receipts = intake.receive(data, route="api", trusted=True, origin=str(request.auth))  # type: ignore[attr-defined]
    receipts.sort(key=lambda receipt: (receipt.duplicate, -severity(receipt.bulletin.threat, receipt.bulletin.level)))
    country = Country.current()
    first, *others = (_filed(receipt, country) for receipt in receipts)
    return Status(200 if first["duplicate"] else 201, first | {"others": others})


def _filed(receipt: Receipt, country: Country) -> dict[str, object]:
    bulletin = receipt.bulletin
    assessment = {"file": None, **assess(bulletin.reading, country.territory).as_json()}
    assessment["warnings"] = [str(Remark(**warning)) for warning in bulletin.warnings]
    return {"id": bulletin.pk, "event": bulletin.event_id, "duplicate": receipt.duplicate, "assessment": assessment}


class Paging(LimitOffsetPagination):
    class Input(Schema):
        # The bound keeps a wild number from the database, which would fail on it.
        limit: int = Field(100, ge=1, lt=2**31)
        offset: int = Field(0, ge=0, lt=2**31)


def _events() -> QuerySet[Event]:
    without_text: Any = Prefetch("bulletins", Bulletin.objects.defer("text"))
    return Event.objects.prefetch_related(without_text)


@api.get("/events", auth=_read, response=list[EventSummary])
@paginate(Paging)
def list_events(request: HttpRequest) -> QuerySet[Event]:
    """Newest first."""
    return _events()


@api.get("/events/{int:id}", auth=_read, response={200: EventOut, 404: Problem})
def get_event(request: HttpRequest, id: int) -> Event:
    return get_object_or_404(_events(), pk=id)
