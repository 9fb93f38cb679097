from dataclasses import replace
from datetime import datetime, timedelta
from functools import lru_cache

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletins import model as parsed
from bulletins.framing import MAX_PRODUCT_CHARS, starts
from bulletins.reader import read_text
from contacts.models import Staff
from core.modes import MODE_LABELS
from sop.models import arrival_rows
from sop.models.event import Event
from sop.rules.verdict import Report

OLD_AFTER = timedelta(hours=6)
AHEAD_AFTER = timedelta(minutes=10)

_NAMES: dict[str, object] = {
    parsed.Kind.THREAT: _("Threat message"),
    parsed.Kind.INFORMATION: _("Statement"),
    parsed.Kind.FINAL: _("Final message"),
    parsed.Kind.TEST: _("Test message"),
    parsed.Kind.UNREADABLE: _("Unreadable message"),
}
_read_text = lru_cache(maxsize=64)(read_text)


class Submission(models.Model):
    """Bytes as they came by some route, stored before anything tries to read them."""

    raw = models.BinaryField()
    route = models.CharField(max_length=60)  # "paste", "upload", "api", or the name of an unattended route
    origin = models.CharField(max_length=300, blank=True)  # the file name, sender or address
    trusted = models.BooleanField()
    by = models.ForeignKey(Staff, models.PROTECT, null=True, blank=True, related_name="+")
    received_at = models.DateTimeField(default=timezone.now)
    read_at = models.DateTimeField(null=True, blank=True, db_index=True)
    bulky = models.BooleanField(default=False)  # too much work to read on the warning's path
    claimed_until = models.DateTimeField(null=True, blank=True)
    failed = models.BooleanField(default=False)  # a claimed try at filing it has failed
    # A rehearsal's messages take its mode whatever they say, and their times are moved by `shift`.
    rehearsal = models.CharField(max_length=10, choices=MODE_LABELS, blank=True)
    scope = models.CharField(max_length=60, blank=True)
    shift = models.DurationField(default=timedelta)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.route} {self.received_at:%Y-%m-%d %H:%M:%S}"


class Bulletin(models.Model):
    """One product, however many copies came, and what it meant for our country."""

    event = models.ForeignKey(Event, models.PROTECT, null=True, blank=True, related_name="bulletins")
    text = models.TextField()
    fingerprint = models.CharField(max_length=128)
    scope = models.CharField(max_length=60, blank=True)
    shift = models.DurationField(default=timedelta)
    received_at = models.DateTimeField()
    trusted = models.BooleanField()
    complete = models.BooleanField(default=True)
    old = models.BooleanField(default=False)
    ahead = models.BooleanField(default=False)

    kind = models.CharField(max_length=12)
    mode = models.CharField(max_length=10, choices=MODE_LABELS)
    series = models.CharField(max_length=16)
    heading = models.CharField(max_length=20, blank=True)
    number = models.PositiveIntegerField(null=True, blank=True)
    correction = models.PositiveSmallIntegerField(default=0)  # 1 for CCA, 2 for CCB
    issued = models.DateTimeField(null=True, blank=True)
    next_update = models.DateTimeField(null=True, blank=True)

    origin = models.DateTimeField(null=True, blank=True, db_index=True)
    magnitude = models.FloatField(null=True, blank=True)
    latitude = models.FloatField(null=True, blank=True)
    longitude = models.FloatField(null=True, blank=True)
    depth_km = models.FloatField(null=True, blank=True)
    location = models.CharField(max_length=200, blank=True)

    sop = models.CharField(max_length=1, blank=True)  # for an exercise message, the one it rehearses
    threat = models.CharField(max_length=16, blank=True)
    level = models.CharField(max_length=10, blank=True)
    first_arrival = models.DateTimeField(null=True, blank=True)
    arrivals = models.JSONField(default=list)  # at our own forecast points
    explicit = models.BooleanField(default=False)
    # Lists of {"template", "values"}, so that each reader sees them in their own language.
    reasons = models.JSONField(default=list)
    warnings = models.JSONField(default=list)
    changes = models.JSONField(default=dict)  # field -> [before, after], for the event that it joined
    our_lines = models.JSONField(default=list)
    classified_by = models.ForeignKey(Staff, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["fingerprint", "scope"], name="one_bulletin_for_each_text")]

    def __str__(self) -> str:
        return f"{_NAMES[self.kind]} {self.number or ''}".strip()

    def get_absolute_url(self) -> str:
        return f"/bulletins/{self.pk}/"

    @property
    def is_current(self) -> bool:
        """Dated, and neither old nor ahead of our clock."""
        return self.issued is not None and -AHEAD_AFTER <= timezone.now() - self.issued <= OLD_AFTER

    @property
    def report(self) -> Report:
        copied = ("received_at", "series", "kind", "trusted", "issued", "number", "correction", "complete", "explicit")
        return Report(
            id=self.pk,
            by_hand=self.classified_by_id is not None,
            arrivals=arrival_rows.load(self.arrivals),
            **{name: getattr(self, name) for name in (*copied, "sop", "threat", "level", "first_arrival")},
        )

    @property
    def reading(self) -> parsed.Bulletin:
        """The text, read again: for its arrival table and gauge readings."""
        reading = _read_text(self._product_text())
        if not self.shift:
            return reading
        return replace(
            reading,
            arrivals=tuple(replace(row, time=row.time + self.shift) for row in reading.arrivals),
            gauges=tuple(replace(row, time=self.shifted(row.time)) for row in reading.gauges),
        )

    def _product_text(self) -> str:
        """Of a huge text, only the part in which the reader looks for the product and its cover note."""
        if len(self.text) <= MAX_PRODUCT_CHARS:
            return self.text
        is_junk = self.kind == parsed.Kind.UNREADABLE or self.classified_by_id
        offset = 0 if is_junk else next((start.offset for start in starts(self.text)), 0)
        return self.text[max(0, offset - MAX_PRODUCT_CHARS) : offset + MAX_PRODUCT_CHARS]

    def shifted(self, moment: datetime | None) -> datetime | None:
        return moment + self.shift if moment else None


class Receipt(models.Model):
    """One copy of a bulletin. Its submission holds the route and the time."""

    bulletin = models.ForeignKey(Bulletin, models.PROTECT, related_name="receipts")
    submission = models.ForeignKey(Submission, models.PROTECT, related_name="receipts")
    position = models.PositiveIntegerField(default=0)  # a file can hold several bulletins
    duplicate = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["submission", "position"], name="each_copy_filed_once")]

    def __str__(self) -> str:
        return f"{self.bulletin} by {self.submission}"
