from dispatch.models.control import ChannelSettings, Hold, Ladder, RouteState, Topic
from dispatch.models.outbox import Channel, Delivery, Notification, Release, Status, Via

__all__ = [
    "Channel",
    "ChannelSettings",
    "Delivery",
    "Hold",
    "Ladder",
    "Notification",
    "Release",
    "RouteState",
    "Status",
    "Topic",
    "Via",
]
