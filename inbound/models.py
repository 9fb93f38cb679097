from datetime import UTC, datetime, time, timedelta

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext_lazy as _

from contacts.models import Staff
from core.oauth import OAuthSettings
from sop.models import Bulletin, Event, Submission


class Kind(models.TextChoices):
    MAILBOX = "mailbox", _("Mailbox")
    FOLDER = "folder", _("Drop folder")
    TSUNAMI_GOV = "tsunami_gov", "tsunami.gov"
    WEATHER_GOV = "weather_gov", "api.weather.gov"


class Security(models.TextChoices):
    TLS = "tls", _("TLS (usually port 993)")
    STARTTLS = "starttls", _("STARTTLS (usually port 143)")
    NONE = "none", _("None, for a mail server on this computer")


class Route(OAuthSettings):
    """One way by which bulletins arrive unattended: its settings, how far it has been read, and its health."""

    kind = models.CharField(max_length=16, choices=Kind)
    name = models.CharField(_("Name"), max_length=60, unique=True)
    address = models.CharField(max_length=500)  # a mail server, a folder or a base address
    every_seconds = models.PositiveSmallIntegerField(
        _("Seconds between looks"), default=15, validators=[MinValueValidator(1), MaxValueValidator(120)]
    )
    expects_test = models.BooleanField(_("PTWC's communications tests should come by this route"), default=True)
    switched_on_at = models.DateTimeField(null=True, blank=True)  # null while it is off

    port = models.PositiveIntegerField(
        _("Port"), default=993, validators=[MinValueValidator(1), MaxValueValidator(65535)]
    )
    security = models.CharField(_("Encryption"), max_length=10, choices=Security, default=Security.TLS)
    username = models.CharField(_("User name"), max_length=200, blank=True)
    password = models.CharField(_("Password"), max_length=500, blank=True)
    mail_folder = models.CharField(_("Mail folder"), max_length=200, default="INBOX")
    senders = models.TextField(_("Allowed senders"), blank=True)  # an address or @domain on each line
    checked_by = models.CharField(_("Our mail server's name in Authentication-Results"), max_length=255, blank=True)
    own_hops = models.PositiveSmallIntegerField(
        _("Received lines above its result"), default=0, validators=[MaxValueValidator(10)]
    )
    own_received = models.PositiveSmallIntegerField(
        _("Received lines that our own servers write"), default=1, blank=True, validators=[MaxValueValidator(10)]
    )

    silent_minutes = models.PositiveSmallIntegerField(_("Minutes with no new file before staff are told"), default=0)

    position = models.JSONField(default=dict, blank=True)  # how far it has been read; empty until the first poll
    due_at = models.DateTimeField(default=timezone.now)
    claim = models.UUIDField(null=True, blank=True)  # only the poll that holds it may store anything
    claimed_until = models.DateTimeField(null=True, blank=True)
    restored_at = models.DateTimeField(null=True, blank=True)
    moved_at = models.DateTimeField(null=True, blank=True)  # earlier finds came from another mailbox or address

    # Each of these three is the time at which a poll began.
    tried_at = models.DateTimeField(null=True, blank=True)
    succeeded_at = models.DateTimeField(null=True, blank=True)
    caught_up_at = models.DateTimeField(null=True, blank=True)  # the last poll that left no backlog
    heard_at = models.DateTimeField(null=True, blank=True)  # the last new file, of any product
    failed_at = models.DateTimeField(null=True, blank=True)
    error = models.CharField(max_length=500, blank=True)
    failures = models.PositiveIntegerField(default=0)  # in a row
    quiet_since = models.DateTimeField(null=True, blank=True)  # set when the duty staff are told

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("inbound:route", args=[self.pk])

    @property
    def is_on(self) -> bool:
        return self.switched_on_at is not None

    @property
    def topic(self) -> str:
        return f"route:{self.pk}"


class Find(models.Model):
    """A message or file that a route has already handled, so that it is not stored twice."""

    route = models.ForeignKey(Route, models.CASCADE, related_name="finds")
    key = models.CharField(max_length=64)
    found_at = models.DateTimeField(default=timezone.now)
    label = models.CharField(max_length=300)
    submission = models.OneToOneField(Submission, models.CASCADE, null=True, blank=True, related_name="find")
    remark = models.CharField(max_length=300, blank=True)  # why it was skipped, or is unverified

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["route", "key"], name="each_find_taken_once")]

    def __str__(self) -> str:
        return self.label


class Mail(models.Model):
    """An e-mail that may have enhanced products. They follow its bulletin when events are split or merged."""

    submission = models.OneToOneField(Submission, models.CASCADE, related_name="+")
    bulletin = models.ForeignKey(Bulletin, models.CASCADE, related_name="+")
    unpacked = models.BooleanField(default=False, db_index=True)

    def __str__(self) -> str:
        return f"Mail with {self.bulletin}"


class Product(models.Model):
    """One attachment of an e-mail. Its kind comes from its content, not from its name or declared type."""

    class Kind(models.TextChoices):
        TABLE = "table", _("Polygon table")
        MAP = "map", _("Forecast map")
        KMZ = "kmz", _("KMZ for Google Earth")
        UNREAD = "unread", _("Could not be read here")

    mail = models.ForeignKey(Mail, models.CASCADE, related_name="products")
    kind = models.CharField(max_length=10, choices=Kind)
    filename = models.CharField(max_length=200)
    media_type = models.CharField(max_length=60)
    content = models.BinaryField()
    size = models.PositiveIntegerField()
    digest = models.CharField(max_length=64)
    origin = models.DateTimeField(null=True, blank=True)  # of a table's earthquake
    our_rows = models.JSONField(default=list)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.filename

    def get_absolute_url(self) -> str:
        return reverse("inbound:product", args=[self.pk])


class MonthlySchedule(models.Model):
    """When PTWC sends its monthly test."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    week = models.PositiveSmallIntegerField(
        _("Week of the month"),
        default=1,
        choices=[(1, _("First")), (2, _("Second")), (3, _("Third")), (4, _("Fourth"))],
    )
    weekday = models.PositiveSmallIntegerField(_("Day"), default=3, choices=list(WEEKDAYS.items()))
    at = models.TimeField(_("Time, in UTC"), default=time(15, 30))
    not_before = models.DateTimeField(null=True, editable=False)  # last change or restore; earlier tests are ignored

    def __str__(self) -> str:
        return f"{self.get_week_display()} {self.get_weekday_display()} {self.at:%H:%M} UTC"

    @classmethod
    def current(cls) -> "MonthlySchedule":
        return cls.objects.first() or cls()

    def in_month_of(self, moment: datetime) -> datetime:
        first = datetime.combine(moment.astimezone(UTC).date().replace(day=1), self.at, UTC)
        return first + timedelta(days=(self.weekday - first.weekday()) % 7, weeks=self.week - 1)

    def last(self, now: datetime) -> datetime:
        due = self.in_month_of(now)
        return due if due <= now else self.in_month_of(due.replace(day=1) - timedelta(days=1))

    def next(self, now: datetime) -> datetime:
        return self.in_month_of(self.last(now).replace(day=1) + timedelta(days=31))


class CommunicationTest(models.Model):
    """One of PTWC's communications tests. With no event, it is a monthly test that never arrived."""

    event = models.OneToOneField(Event, models.CASCADE, null=True, blank=True, related_name="+")
    issued = models.DateTimeField(db_index=True)
    scheduled_for = models.DateTimeField(null=True, blank=True, unique=True)  # set when judged as the monthly test
    expected = models.ManyToManyField(Route, related_name="+")
    reply_by = models.DateTimeField(null=True, blank=True)
    replied_at = models.DateTimeField(null=True, blank=True)
    replied_by = models.ForeignKey(Staff, models.PROTECT, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["-issued"]

    def __str__(self) -> str:
        return f"Test of {self.issued:%Y-%m-%d %H:%M}"

    def get_absolute_url(self) -> str:
        return reverse("inbound:test", args=[self.pk])

    @property
    def is_dummy(self) -> bool:
        """The message that starts an exercise tests the routes too."""
        return bool(self.event and self.event.starts_exercise)
