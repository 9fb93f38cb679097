"""WhatsApp's switch and sender, and the templates that WhatsApp must approve."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from bulletins.model import Mode


class WhatsAppSettings(models.Model):
    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    is_on = models.BooleanField(_("Send WhatsApp messages to the partners who have agreed"), default=False)
    sender = models.CharField(_("WhatsApp sender"), max_length=32, blank=True)

    class Meta:
        verbose_name_plural = "WhatsApp settings"

    def __str__(self) -> str:
        return "WhatsApp settings"

    @classmethod
    def current(cls) -> "WhatsAppSettings":
        return cls.objects.first() or cls()


class WhatsAppTemplate(models.Model):
    """One of Twilio's content templates, and what Twilio said of it when last asked."""

    class Kind(models.TextChoices):
        LIVE = Mode.LIVE.value, _("Real messages")
        DRILL = Mode.DRILL.value, _("Drills")
        EXERCISE = Mode.EXERCISE.value, _("Exercises")

    class State(models.TextChoices):
        UNCHECKED = "unchecked", pgettext_lazy("a template", "Not checked yet")
        UNSUBMITTED = "unsubmitted", pgettext_lazy("a template", "Not submitted")
        PENDING = "pending", pgettext_lazy("a template", "Pending")
        APPROVED = "approved", pgettext_lazy("a template", "Approved")
        REJECTED = "rejected", pgettext_lazy("a template", "Rejected")
        PAUSED = "paused", pgettext_lazy("a template", "Paused")
        DISABLED = "disabled", pgettext_lazy("a template", "Disabled")
        MISSING = "missing", pgettext_lazy("a template", "Not in the Twilio account")
        UNFIT = "unfit", pgettext_lazy("a template", "Wrongly worded")

    kind = models.CharField(max_length=10, choices=Kind)
    language = models.CharField(max_length=16)
    sid = models.CharField(max_length=34, unique=True)
    state = models.CharField(max_length=12, choices=State, default=State.UNCHECKED)
    reason = models.CharField(max_length=300, blank=True)  # why it is rejected or unfit
    variables = models.JSONField(default=list)  # the names that it has
    asked_at = models.DateTimeField(null=True)
    answered_at = models.DateTimeField(null=True)
    error = models.CharField(max_length=200, blank=True)  # why the last asking had no answer

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["kind", "language"], name="one_whatsapp_template")]

    def __str__(self) -> str:
        return self.sid
