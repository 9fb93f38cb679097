"""The outgoing channels. Each is a small class with one method, `send`."""

from dispatch.channels.base import Extra, Sender
from dispatch.channels.mail import Mail
from dispatch.channels.push import Push
from dispatch.channels.text import Text
from dispatch.channels.voice import Voice
from dispatch.channels.webhook import Webhook
from dispatch.channels.whatsapp import WhatsApp
from dispatch.models import Channel

SENDERS: dict[str, Sender] = {
    Channel.SMS.value: Text(),
    Channel.WEBHOOK.value: Webhook(),
    Channel.VOICE.value: Voice(),
    Channel.EMAIL.value: Mail(),
}
EXTRAS: dict[str, Extra] = {Channel.PUSH.value: Push(), Channel.WHATSAPP.value: WhatsApp()}
