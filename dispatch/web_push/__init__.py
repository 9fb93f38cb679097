"""Web Push (RFC 8030, 8291 and 8292), for the public's messages and for the alarms of staff and partners."""

from dispatch.web_push.client import LONGEST_PAYLOAD, Client, Outcome, Result
from dispatch.web_push.keys import public_key
from dispatch.web_push.subscriptions import LONGEST_ENDPOINT, Refused, Subscription, checked
from dispatch.web_push.switch import is_on, set_on

__all__ = [
    "LONGEST_ENDPOINT",
    "LONGEST_PAYLOAD",
    "Client",
    "Outcome",
    "Refused",
    "Result",
    "Subscription",
    "checked",
    "is_on",
    "public_key",
    "set_on",
]
