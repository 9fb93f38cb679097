from hashlib import sha256

from django.db import models
from django.utils import timezone

from contacts.models import Contact, Staff

Owner = Contact | Staff


def is_held_by(owner: Owner, details: dict[str, str]) -> bool:
    """Whether the partner or the account is in use, and still has these details."""
    in_use = owner.is_active and owner.may_act if isinstance(owner, Staff) else not owner.retired_at
    return in_use and all(getattr(owner, field) == value for field, value in details.items())


class PushSettings(models.Model):
    """The Director's switch, and the VAPID key. Every subscription is tied to the key, so it never changes."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    is_on = models.BooleanField(default=False)
    private_key = models.CharField(max_length=43, blank=True, editable=False)  # the scalar, in base64url

    class Meta:
        verbose_name_plural = "push settings"

    def __str__(self) -> str:
        return "push settings"


class PushDevice(models.Model):
    """A browser in which a partner, or one of the staff, gets their own alarms."""

    contact = models.ForeignKey(Contact, models.CASCADE, null=True, related_name="push_devices")
    staff = models.ForeignKey(Staff, models.CASCADE, null=True, related_name="push_devices")
    # The owner's name and numbers when it was added. If one changes, the device may be in the wrong hands.
    details = models.JSONField(default=dict)
    kind = models.CharField(max_length=40, blank=True)  # such as "Android, Chrome"
    endpoint = models.TextField()
    p256dh = models.CharField(max_length=87)
    auth = models.CharField(max_length=22)
    added_at = models.DateTimeField(default=timezone.now)
    tried_at = models.DateTimeField(null=True)
    error = models.CharField(max_length=200, blank=True)  # of the last try

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.address} {self.kind}".strip()

    @property
    def address(self) -> str:
        """What a delivery has as its `to`, since the endpoint is a secret."""
        return f"#{self.pk}"

    @property
    def digest(self) -> str:
        """By this a page's script knows its own device."""
        return sha256(self.endpoint.encode()).hexdigest()

    @property
    def owner(self) -> Owner:
        return self.contact or self.staff  # type: ignore[return-value]

    @property
    def is_current(self) -> bool:
        return is_held_by(self.owner, self.details)
