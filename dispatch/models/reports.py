"""What partners report back: a siren that has sounded, a zone that is clear, a call for help, a note."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from contacts.models import Staff, VulnerableArea
from dispatch.models.outbox import Notification


class Kind(models.TextChoices):
    SIREN_SOUNDED = "siren_sounded", _("Siren sounded")
    SIREN_FAILED = "siren_failed", _("Siren failed")
    ON_AIR = "on_air", _("Broadcast on air")
    ZONE_CLEARED = "zone_cleared", _("Zone cleared")
    SHELTER_OPEN = "shelter_open", _("Shelter open")
    NEED_HELP = "need_help", _("Need help")
    NOTE = "note", _("Note")
    # Each of these takes back one of the above.
    OFF_AIR = "off_air", _("Not on air")
    NOT_CLEARED = "not_cleared", _("Zone not cleared")
    SHELTER_CLOSED = "shelter_closed", _("Shelter closed")
    HELP_OVER = "help_over", _("Help no longer needed")


TAKES_BACK: dict[str, Kind] = {
    Kind.OFF_AIR: Kind.ON_AIR,
    Kind.NOT_CLEARED: Kind.ZONE_CLEARED,
    Kind.SHELTER_CLOSED: Kind.SHELTER_OPEN,
    Kind.HELP_OVER: Kind.NEED_HELP,
}
TROUBLE = (Kind.SIREN_FAILED, Kind.NEED_HELP)
SETBACKS = (Kind.NOT_CLEARED, Kind.OFF_AIR)  # they take good news back, and are news in themselves
_SUBJECTS: dict[str, Kind] = TAKES_BACK | {Kind.SIREN_FAILED: Kind.SIREN_SOUNDED}
_SIGNS: dict[str, str] = {Kind.SIREN_FAILED: "✕", Kind.NEED_HELP: "!", Kind.SHELTER_OPEN: "⌂", Kind.NOTE: "✎"}


class PartnerReport(models.Model):
    """One thing that a partner said. Its words are never changed: a later report replaces it."""

    Kind = Kind

    notification = models.ForeignKey(Notification, models.PROTECT, related_name="reports")
    topic = models.CharField(max_length=60, db_index=True)
    kind = models.CharField(max_length=16, choices=Kind)
    count = models.PositiveIntegerField(null=True)  # of people in a shelter
    text = models.TextField(blank=True)
    zone = models.ForeignKey(VulnerableArea, models.SET_NULL, null=True, related_name="+")
    zone_name = models.CharField(max_length=120, blank=True)  # a copy, which outlives the zone
    at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(Staff, models.PROTECT, null=True, related_name="+")  # who took it by radio or telephone
    seen_at = models.DateTimeField(null=True)
    seen_by = models.ForeignKey(Staff, models.PROTECT, null=True, related_name="+")
    # When to consider telling the duty staff, and when it was first passed on.
    tell_at = models.DateTimeField(null=True)
    told_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["tell_at"], condition=models.Q(tell_at__isnull=False), name="report_tell"),
            models.Index(fields=["at"], condition=models.Q(seen_at__isnull=True), name="report_unseen"),
        ]

    def __str__(self) -> str:
        return f"{self.organisation}: {self.summary}"

    @property
    def organisation(self) -> str:
        return self.notification.organisation

    @property
    def is_trouble(self) -> bool:
        return self.kind in TROUBLE

    @property
    def sign(self) -> str:
        """A character to show beside the words, so that nothing rests on colour."""
        return "↩" if self.kind in TAKES_BACK else _SIGNS.get(self.kind, "✓")

    @property
    def headline(self) -> str:
        """The kind and the count, without the zone or the partner's own words."""
        if self.count is None:
            return str(Kind(self.kind).label)
        words = ngettext("Shelter open, %(count)d person", "Shelter open, %(count)d people", self.count)
        return words % {"count": self.count}

    @property
    def summary(self) -> str:
        """One line, without the organisation."""
        if self.kind == Kind.NOTE:
            return self.text
        line = f"{self.headline} ({self.zone_name})" if self.zone_name else self.headline
        return gettext("%(report)s: %(words)s") % {"report": line, "words": self.text} if self.text else line

    @property
    def subject(self) -> str:
        """Reports that can contradict each other share a subject."""
        return _SUBJECTS.get(self.kind, self.kind)

    def replaces(self, earlier: "PartnerReport") -> bool:
        """Whether this leaves an earlier report from the same partner out of date. One with no zone is for them all."""
        if self.kind == Kind.NOTE or self.subject != earlier.subject:
            return False
        if self.subject == Kind.SHELTER_OPEN:  # a partner may run one in each zone, and one more
            return self.zone_id == earlier.zone_id
        return not (self.zone_name and earlier.zone_name) or self.zone_id == earlier.zone_id
