from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.oauth import OAuthSettings

_WAIT = [MinValueValidator(10), MaxValueValidator(900)]


class Topic(models.Model):
    """Counts the changes to a topic's releases, so that a console can ask cheaply whether to redraw."""

    name = models.CharField(max_length=60, primary_key=True)
    version = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return self.name


class Hold(models.Model):
    """An open live threat. While any row exists, no drill or exercise message is sent."""

    topic = models.CharField(max_length=60, primary_key=True)
    since = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.topic


class RouteState(models.Model):
    """State shared by all workers for one provider or channel: when it may next send, and whether it works."""

    name = models.CharField(max_length=10, primary_key=True)
    free_at = models.DateTimeField(null=True)
    worked_at = models.DateTimeField(null=True)  # when it last took a message, which may not have been delivered
    failed_at = models.DateTimeField(null=True)
    error = models.CharField(max_length=200, blank=True)
    # The first and the last of the latest spell of refusals for being over its rate.
    limited_since = models.DateTimeField(null=True)
    limited_at = models.DateTimeField(null=True)

    class Meta:
        db_table = "dispatch_lane"  # renaming it would stop a worker that has not yet been restarted on an upgrade

    def __str__(self) -> str:
        return self.name

    @property
    def failing(self) -> bool:
        return self.failed_at is not None and (self.worked_at is None or self.worked_at < self.failed_at)


class Ladder(models.Model):
    """The escalation for a partner who has not acknowledged. Waits are in seconds; a rung with no wait is skipped."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    call_at_once = models.BooleanField(_("Ring each partner at once, as well as texting"), default=True)
    again = models.PositiveIntegerField(_("Text and call again"), null=True, blank=True, default=60, validators=_WAIT)
    other_numbers = models.PositiveIntegerField(
        _("Ring the landline and the satellite phone"), null=True, blank=True, default=45, validators=_WAIT
    )
    deputy = models.PositiveIntegerField(
        _("Text and call the deputy"), null=True, blank=True, default=45, validators=_WAIT
    )
    radio = models.PositiveIntegerField(_("Tell the officer to use the radio"), default=45, validators=_WAIT)

    def __str__(self) -> str:
        return ", ".join(rung for rung, _wait in self.rungs)

    @classmethod
    def current(cls) -> "Ladder":
        return cls.objects.first() or cls()

    @property
    def rungs(self) -> list[tuple[str, int]]:
        waits = {"again": self.again, "other_numbers": self.other_numbers, "deputy": self.deputy, "radio": self.radio}
        return [(rung, wait) for rung, wait in waits.items() if wait is not None]


class ChannelSettings(OAuthSettings):
    """What the Director has entered. In `dispatch.config`, environment variables override it."""

    class Security(models.TextChoices):
        STARTTLS = "starttls", _("STARTTLS (usually port 587)")
        TLS = "tls", _("TLS (usually port 465)")
        NONE = "none", _("None (only for a server on your own network)")

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    public_url = models.CharField(_("Public address"), max_length=200, blank=True)

    twilio_account_sid = models.CharField(_("Account SID"), max_length=64, blank=True)
    twilio_auth_token = models.CharField(_("Auth token"), max_length=200, blank=True)
    twilio_from = models.CharField(_("Twilio number"), max_length=32, blank=True)
    twilio_text_from = models.CharField(_("Sender of texts"), max_length=34, blank=True, default="", db_default="")
    sms_per_second = models.FloatField(_("Texts a second"), default=10, validators=[MinValueValidator(0)])
    calls_per_second = models.FloatField(_("Calls a second"), default=1, validators=[MinValueValidator(0)])
    least_balance = models.FloatField(
        _("Lowest safe balance"), null=True, blank=True, default=20, validators=[MinValueValidator(0)]
    )

    gateway_url = models.CharField(_("Gateway address"), max_length=500, blank=True)
    gateway_password = models.CharField(_("Password or key"), max_length=200, blank=True)
    gateway_post = models.BooleanField(_("Send the fields as a POST form"), default=False)
    gateway_per_second = models.FloatField(
        _("Texts a second"), null=True, blank=True, validators=[MinValueValidator(0)]
    )

    smtp_host = models.CharField(_("Mail server"), max_length=200, blank=True)
    smtp_port = models.PositiveIntegerField(
        _("Port"), default=587, validators=[MinValueValidator(1), MaxValueValidator(65535)]
    )
    smtp_security = models.CharField(_("Encryption"), max_length=10, choices=Security, default=Security.STARTTLS)
    smtp_user = models.CharField(_("User name"), max_length=200, blank=True)
    smtp_password = models.CharField(_("Password"), max_length=200, blank=True)
    smtp_from = models.EmailField(_("Sender's address"), blank=True)

    class Meta:
        verbose_name_plural = "channel settings"

    def __str__(self) -> str:
        return "channel settings"
