"""What sends and delivery reports tell of each route and of the Twilio account. Call these inside `store.writing`."""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.utils import timezone

from dispatch.channels import twilio_api
from dispatch.channels.base import GATEWAY, TWILIO, Fault, SendError
from dispatch.models import AccountFault, Delivery, RouteState, WhatsAppTemplate
from dispatch.sending.pacing import state_name

SAME_LIMIT = timedelta(seconds=20)  # refusals over the rate that come closer together than this are one spell


def accepted(names: Collection[str], at: datetime) -> None:
    """These routes and channels took a message."""
    if RouteState.objects.filter(name__in=names).update(worked_at=at) < len(names):
        RouteState.objects.bulk_create([RouteState(name=name, worked_at=at) for name in names], ignore_conflicts=True)


def failed(delivery: Delivery, error: SendError, at: datetime) -> None:
    if error.route and error.fault in (Fault.DOWN, Fault.UNKNOWN, Fault.HELD):
        _set(error.route, failed_at=at, error=str(error))
    if error.code in twilio_api.TEMPLATE_ERRORS:
        WhatsAppTemplate.objects.update(asked_at=None)  # so that the next message can fall back to another
    if error.route == TWILIO and error.code in twilio_api.ACCOUNT_ERRORS:
        fault = {"to": delivery.to if error.fault is Fault.ACCOUNT else "", "at": at}
        AccountFault.objects.update_or_create(channel=delivery.channel, code=error.code, defaults=fault)


def limited(delivery: Delivery, route: str, at: datetime, until: datetime) -> None:
    """The route refused a message as over its rate, so every worker pauses."""
    name = state_name(delivery.channel, route)
    spell = RouteState.objects.filter(name=name, limited_at__gt=at - SAME_LIMIT)
    if not spell.update(free_at=until, limited_at=at):
        _set(name, free_at=until, limited_at=at, limited_since=at)
    RouteState.objects.filter(name=route, failed_at__lt=at).update(failed_at=None)  # it answers, at least


def delivered(delivery: Delivery) -> None:
    if delivery.route == GATEWAY:  # which may have held the text, and not counted as taking it
        accepted([GATEWAY], timezone.now())
    else:
        earlier = AccountFault.objects.filter(channel=delivery.channel, at__lte=delivery.sent_at)
        earlier.filter(to__in=["", delivery.to]).delete()


def _set(name: str, **fields: object) -> None:
    if not RouteState.objects.filter(name=name).update(**fields):
        RouteState.objects.create(name=name, **fields)
