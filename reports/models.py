from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from contacts.models import Staff
from sop.models import Event


class Report(models.Model):
    """What people add to an event's record. Everything else in a report is worked out from that record."""

    event = models.OneToOneField(Event, models.PROTECT, related_name="report")
    revision = models.PositiveIntegerField(default=0)  # counts edits, so that only the version read is finalised

    recorder_name = models.CharField(_("Name of the recorder"), max_length=120, blank=True)
    recorder_title = models.CharField(_("Title of the recorder"), max_length=120, blank=True)
    comments = models.TextField(_("Comments"), blank=True)
    responsibilities = models.JSONField(default=dict)  # task -> {"agency", "target", "actual"}, in minutes

    unanswered = models.TextField(blank=True)  # step 7's written report, once it is submitted
    unanswered_at = models.DateTimeField(null=True, blank=True)
    unanswered_by = models.ForeignKey(Staff, models.PROTECT, null=True, blank=True, related_name="+")

    evaluation = models.JSONField(default=list)  # of {"objective", "result", "comment"}
    conclusions = models.TextField(_("Conclusions and recommendations"), blank=True)

    due_on = models.DateField(null=True, blank=True)
    remind_at = models.DateTimeField(null=True, blank=True)

    finalised_at = models.DateTimeField(null=True, blank=True)
    finalised_by = models.ForeignKey(Staff, models.PROTECT, null=True, blank=True, related_name="+")
    figures = models.JSONField(default=dict)  # page one's, as they were when it was finalised

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Report on event {self.event_id}"

    def get_absolute_url(self) -> str:
        return reverse("reports:report", args=[self.event_id])

    @classmethod
    def of(cls, event: Event) -> "Report":
        """The event's report, or an unsaved one if nobody has added anything yet."""
        return cls.objects.filter(event=event).first() or cls(event_id=event.pk)

    @property
    def is_final(self) -> bool:
        return self.finalised_at is not None


class FinalCopy(models.Model):
    """A report as it was finalised. It has its own table so that no list of reports reads the bytes."""

    report = models.OneToOneField(Report, models.PROTECT, related_name="final_copy")
    html = models.TextField()
    pdf = models.BinaryField(blank=True)  # empty in sample data, where it is made from the HTML when asked for

    class Meta:
        verbose_name_plural = "final copies"

    def __str__(self) -> str:
        return str(self.report)


class Improvement(models.Model):
    """One action of the improvement plan. It outlives its report, and is listed in each new one until it is closed."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="improvements")
    action = models.CharField(_("What is to be done"), max_length=300)
    owner = models.CharField(_("Owner"), max_length=120)
    due_on = models.DateField(_("To be done by"))
    closed_at = models.DateTimeField(null=True, blank=True)
    closed_by = models.ForeignKey(Staff, models.PROTECT, null=True, blank=True, related_name="+")
    outcome = models.CharField(_("What was done"), max_length=300, blank=True)

    class Meta:
        ordering = ["due_on", "id"]

    def __str__(self) -> str:
        return self.action

    @property
    def is_overdue(self) -> bool:
        return self.closed_at is None and self.due_on < timezone.localdate()


class Mailing(models.Model):
    """One e-mail with the final report attached."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="mailings")
    organisation = models.TextField(blank=True)
    address = models.EmailField()
    subject = models.TextField()
    body = models.TextField()
    queued_at = models.DateTimeField(default=timezone.now)
    due_at = models.DateTimeField(null=True, blank=True, db_index=True)  # when to try, or when a claim runs out
    attempts = models.PositiveSmallIntegerField(default=0)
    sent_at = models.DateTimeField(null=True, blank=True)
    error = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.address


class SituationReport(models.Model):
    """A situation report as it was issued."""

    event = models.ForeignKey(Event, models.PROTECT, related_name="situation_reports")
    number = models.PositiveIntegerField()
    digest = models.CharField(max_length=32)  # of its facts
    basis = models.CharField(max_length=32)  # a digest of what was in force
    copies = models.JSONField(default=dict)  # by language, each a `Copy` of reports/situation/editions.py
    issued_at = models.DateTimeField(default=timezone.now)
    issued_by = models.ForeignKey(Staff, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["event", "number"], name="one_situation_report_for_each_number")]

    def __str__(self) -> str:
        return gettext("Situation report %(number)d") % {"number": self.number}

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise ValueError("An issued situation report never changes.")
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("reports:situation", args=[self.event_id, self.number])


class SituationParagraph(models.Model):
    """The Director's paragraph. Reports carry it until a public level changes or the alert ends."""

    event = models.OneToOneField(Event, models.PROTECT, related_name="+")
    text = models.TextField()
    basis = models.CharField(max_length=32)
    by = models.ForeignKey(Staff, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.text


class SituationRecipient(models.Model):
    """One address on the saved list, which all events share."""

    address = models.EmailField(unique=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.address


class SituationMail(models.Model):
    """One situation report's e-mail to one address."""

    report = models.ForeignKey(SituationReport, models.PROTECT, related_name="mails")
    address = models.EmailField()
    due_at = models.DateTimeField(null=True, blank=True, db_index=True)  # when to try, or when a claim runs out
    attempts = models.PositiveSmallIntegerField(default=0)
    sent_at = models.DateTimeField(null=True, blank=True)
    error = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["report", "address"], name="one_situation_mail_for_each_address")
        ]

    def __str__(self) -> str:
        return self.address
