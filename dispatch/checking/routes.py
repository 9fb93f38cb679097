"""Which routes are set up, and which of those have lately failed."""

from datetime import timedelta

from django.utils import timezone

from dispatch import config
from dispatch.channels.base import GATEWAY, SMTP, TWILIO
from dispatch.models import Channel, ChannelSettings, RouteState

CARRIES: dict[str, tuple[str, ...]] = {
    TWILIO: (Channel.SMS, Channel.VOICE),
    GATEWAY: (Channel.SMS,),
    SMTP: (Channel.EMAIL,),
}
_RECENT = timedelta(hours=1)  # for which a failure is taken to last, unless the route has worked since


def in_use(in_force: ChannelSettings) -> list[str]:
    ready = config.open_channels(in_force)
    is_set_up = {TWILIO: Channel.VOICE in ready, GATEWAY: in_force.gateway_url, SMTP: Channel.EMAIL in ready}
    return [route for route in CARRIES if is_set_up[route]]


def failing(in_force: ChannelSettings) -> list[RouteState]:
    recent = RouteState.objects.filter(name__in=in_use(in_force), failed_at__gt=timezone.now() - _RECENT)
    return [route for route in recent if route.failing]
