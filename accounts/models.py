from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Scope(models.TextChoices):
    WRITE_BULLETINS = "bulletins:write", _("Send bulletins in")
    READ_EVENTS = "events:read", _("Read events and acknowledgements")


class ApiToken(models.Model):
    """Another system's key to the API. Only its digest is kept."""

    name = models.CharField(_("Name"), max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    ending = models.CharField(max_length=4)  # to tell apart two tokens of one name
    scopes = models.JSONField(default=list)
    issued_at = models.DateTimeField(default=timezone.now)
    issued_by = models.CharField(max_length=200, blank=True)
    used_at = models.DateTimeField(null=True, blank=True)  # to the hour
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name


class RecoveryCode(models.Model):
    """A single-use substitute for a code from the authenticator app. Only its digest is kept."""

    person = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="recovery_codes")
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return f"recovery code {self.pk}"


class Attempt(models.Model):
    """A failed or pending try at a password or a code. There is one row for each limit that it counts against."""

    allowance = models.CharField(max_length=64, db_index=True)
    at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return f"attempt {self.pk}"


class LastPost(models.Model):
    """The last form that a person sent, and where its answer led, so that a double click can be given the same."""

    person = models.BigIntegerField(primary_key=True)  # no foreign key, since a restore leaves this table alone
    digest = models.CharField(max_length=64)
    at = models.DateTimeField()
    location = models.TextField(blank=True)
    notices = models.JSONField(default=list)  # of [level, text]

    def __str__(self) -> str:
        return f"last post of {self.person}"


class Turn(models.Model):
    """A post that is being handled. Another with the same key waits for it."""

    key = models.CharField(max_length=64, primary_key=True)

    def __str__(self) -> str:
        return self.key
