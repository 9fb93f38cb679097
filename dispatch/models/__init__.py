from dispatch.models.calling import Calling
from dispatch.models.control import ChannelSettings, Hold, Ladder, RouteState, Topic
from dispatch.models.outbox import EXTRA_CHANNELS, Asks, Channel, Delivery, Notification, Release, Status, Via
from dispatch.models.provider import AccountCheck, AccountFault, NetworkPhone
from dispatch.models.push import PushDevice, PushSettings
from dispatch.models.reports import PartnerReport
from dispatch.models.whatsapp import WhatsAppSettings, WhatsAppTemplate

__all__ = [
    "EXTRA_CHANNELS",
    "AccountCheck",
    "AccountFault",
    "Asks",
    "Calling",
    "Channel",
    "ChannelSettings",
    "Delivery",
    "Hold",
    "Ladder",
    "NetworkPhone",
    "Notification",
    "PartnerReport",
    "PushDevice",
    "PushSettings",
    "Release",
    "RouteState",
    "Status",
    "Topic",
    "Via",
    "WhatsAppSettings",
    "WhatsAppTemplate",
]
