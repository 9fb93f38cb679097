"""The officers' work on a partner by telephone or radio."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from contacts.models import Staff
from dispatch.models.outbox import Notification, Via

BY_HAND = (Via.TELEPHONE, Via.RADIO, Via.IN_PERSON)


class Passed(models.TextChoices):
    NO_ANSWER = "no_answer", _("No answer")
    SKIPPED = "skipped", _("Skipped")


class Calling(models.Model):
    """Where one notification stands on the call list. Most notifications never need one."""

    notification = models.OneToOneField(Notification, models.PROTECT, related_name="calling")
    caller = models.ForeignKey(Staff, models.PROTECT, null=True, related_name="+")  # whose place in the list this is
    called_at = models.DateTimeField(null=True)
    passes = models.PositiveSmallIntegerField(default=0)  # how many rounds have gone by without reaching them
    passed = models.CharField(max_length=10, choices=Passed, blank=True)  # why, the last time

    # The partner's own acknowledgement, where an officer's entry came first. It counts if that entry was wrong.
    own_at = models.DateTimeField(null=True)
    own_via = models.CharField(max_length=10, choices=Via, blank=True)
    own_by = models.CharField(max_length=120, blank=True)

    def __str__(self) -> str:
        return str(self.notification)
