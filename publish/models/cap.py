from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from sop.models import Decision, Event


class Kind(models.TextChoices):
    ALERT = "alert", _("Alert")
    UPDATE = "update", _("Update")
    RENEWAL = "renewal", _("Renewal")
    ALL_CLEAR = "all_clear", _("All clear")
    CANCEL = "cancel", _("Cancellation")


class CapStatus(models.TextChoices):
    ACTUAL = "Actual", _("Real")
    EXERCISE = "Exercise", _("Exercise")


ENDINGS = (Kind.ALL_CLEAR, Kind.CANCEL)


class CapMessage(models.Model):
    """One CAP message as it was published. Only `renew_at` and `names_threat` ever change."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="cap_messages")
    decision = models.ForeignKey(Decision, models.PROTECT, related_name="cap_messages")
    # One to one, so that the database itself refuses a second successor.
    previous = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="+")
    kind = models.CharField(max_length=10, choices=Kind)
    status = models.CharField(max_length=10, choices=CapStatus)
    identifier = models.CharField(max_length=60, unique=True)
    sender = models.CharField(max_length=255)
    sent = models.DateTimeField(db_index=True)
    expires = models.DateTimeField()
    renew_at = models.DateTimeField(null=True, blank=True, db_index=True)
    names_threat = models.BooleanField(default=False)  # it says that another event's threat stands
    headline = models.TextField()  # in the country's main language, for the feed
    xml = models.TextField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.identifier

    def get_absolute_url(self) -> str:
        return reverse("publish:message" if self.is_actual else "publish:exercise_message", args=[self.identifier])

    @property
    def is_actual(self) -> bool:
        return self.status == CapStatus.ACTUAL


class Withheld(models.Model):
    """A decision restored from a backup with no CAP message. It must never get one."""

    decision = models.OneToOneField(Decision, models.PROTECT, related_name="withheld")

    class Meta:
        verbose_name_plural = "withheld"

    def __str__(self) -> str:
        return str(self.decision)


class SigningKey(models.Model):
    """The key that signs CAP messages. There is at most one."""

    private_key = models.TextField()
    certificate = models.TextField()
    subject = models.TextField()
    expires = models.DateTimeField()
    failure = models.TextField(blank=True)  # why the last message went out unsigned

    def __str__(self) -> str:
        return self.subject
