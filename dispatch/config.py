"""The channels' settings: the environment first, then what the Director entered."""

import os
from urllib.parse import urlsplit

from django.conf import settings
from django.utils.crypto import salted_hmac

from contacts.models import Country
from dispatch.models import Channel, ChannelSettings

# Each field that the environment can set, and the variable that does.
ENVIRONMENT = {
    "public_url": "TWFP_PUBLIC_URL",
    "twilio_account_sid": "TWILIO_ACCOUNT_SID",
    "twilio_auth_token": "TWILIO_AUTH_TOKEN",
    "twilio_from": "TWILIO_FROM",
    "twilio_text_from": "TWILIO_TEXT_FROM",
    "sms_per_second": "TWILIO_SMS_PER_SECOND",
    "calls_per_second": "TWILIO_CALLS_PER_SECOND",
    "gateway_url": "TWFP_GATEWAY_URL",
    "gateway_password": "TWFP_GATEWAY_PASSWORD",
    "gateway_per_second": "TWFP_GATEWAY_PER_SECOND",
    "smtp_host": "TWFP_SMTP_HOST",
    "smtp_user": "TWFP_SMTP_USER",
    "smtp_password": "TWFP_SMTP_PASSWORD",
    "smtp_from": "TWFP_SMTP_FROM",
    "oauth_client_secret": "TWFP_SMTP_CLIENT_SECRET",
}
LOOPBACK = ("127.0.0.1", "localhost", "::1")
_DEFAULTS = {field.name: field.get_default() for field in ChannelSettings._meta.fields}


def entered() -> ChannelSettings:
    return ChannelSettings.objects.first() or ChannelSettings()


def from_environment() -> dict[str, object]:
    """The fields that the environment sets, with their values. The demo ignores it and reads only Django's settings."""
    found = {}
    for field, name in ENVIRONMENT.items():
        variable = "" if settings.TWFP_DEMO else os.environ.get(name, "").strip()
        value = getattr(settings, name, variable)
        if variable or value != _DEFAULTS[field]:
            found[field] = value
    return found


def current() -> ChannelSettings:
    """The settings in force. Never save them: they hold the environment's secrets."""
    config = ChannelSettings() if settings.TWFP_DEMO else entered()
    for field, value in from_environment().items():
        setattr(config, field, value)
    return config


def public_url() -> str:
    """The base of links and callbacks, with no closing slash, or "" where there is none."""
    return settings.TWFP_PUBLIC_URL or current().public_url


def desk_language() -> str:
    """The language of the errors and log entries that the officer reads."""
    country = Country.for_languages()
    return country.desk_language if country else settings.LANGUAGE_CODE


def has_twilio(config: ChannelSettings) -> bool:
    if settings.TWFP_DEMO and urlsplit(settings.TWILIO_BASE_URL).hostname not in LOOPBACK:
        return False
    return bool(config.twilio_account_sid and config.twilio_auth_token and config.twilio_from)


def open_channels(config: ChannelSettings) -> set[str]:
    """The channels that can send."""
    ready = {
        Channel.SMS: has_twilio(config) or bool(config.gateway_url),
        Channel.VOICE: has_twilio(config),
        Channel.EMAIL: bool(config.smtp_host and config.smtp_from),
        Channel.WEBHOOK: not settings.TWFP_DEMO,
    }
    return {channel.value for channel, is_ready in ready.items() if is_ready}


def gateway_secret() -> str:
    """The secret part of the address to which an SMS gateway passes replies and delivery reports."""
    return salted_hmac("dispatch.gateway", "reply", algorithm="sha256").hexdigest()[:32]
