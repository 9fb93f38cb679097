"""Whether Web Push is on: by `TWFP_PUSH`, or by the Director's switch."""

from django.conf import settings

from dispatch.models import PushSettings
from dispatch.web_push import keys


def is_on() -> bool:
    return settings.TWFP_PUSH or any(PushSettings.objects.values_list("is_on", flat=True))


def set_on(on: bool) -> None:
    """The key and the subscriptions outlast a spell of being off."""
    keys.private_key()
    PushSettings.objects.update(is_on=on)
