from django.db import models
from django.utils.translation import gettext_lazy as _

from publish.models.statement import PublicStatement


class PostCause(models.TextChoices):
    """Why a post has not gone. Only these are kept, because a service's own words may quote the token."""

    UNREACHABLE = "unreachable", _("The service did not answer.")
    TOKEN = "token", _("The service refused the token, or it may not post there.")
    BUSY = "busy", _("The service is limiting our posts.")
    REFUSED = "refused", _("The service refused the post. Check the address.")
    BROKEN = "broken", _("The service has a fault.")
    ADDRESS = "address", _("The address can no longer be used. Enter it again.")
    OWN = "own", _("TWFP could not make the post. Tell the administrator.")
    STOPPED = "stopped", _("The worker stopped while posting.")
    REPLACED = "replaced", _("A newer statement has replaced it.")
    TAKEN_DOWN = "taken_down", _("The message was taken down.")
    REHEARSAL = "rehearsal", _("The drill is over, or a real threat has stopped it.")
    THREAT = "threat", _("A new threat stands, so this good news is held back.")
    OLD = "old", _("The statement is too old to post.")
    OFF = "off", _("The channel was switched off.")
    RESTORED = "restored", _("It came back from a backup.")


class PostChannel(models.Model):
    """One of the country's own channels, which Apprise reaches."""

    name = models.CharField(_("Name"), max_length=60, unique=True)
    address = models.TextField()  # holds a token: never shown, and never logged
    service = models.CharField(max_length=60)
    language = models.CharField(_("Language"), max_length=12)
    is_on = models.BooleanField(_("Post each public statement here"), default=False)
    takes_drills = models.BooleanField(_("Post drills and exercises here too"), default=False)
    seen = models.BigIntegerField(default=0)  # the id of the last statement that was queued for it, or passed over
    tried_at = models.DateTimeField(null=True, blank=True)  # the last post or test
    cause = models.CharField(max_length=12, choices=PostCause, blank=True)  # of its failure

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Post(models.Model):
    """One statement, owed to one channel."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        SENDING = "sending"
        SENT = "sent"
        FAILED = "failed"
        DROPPED = "dropped"

    statement = models.ForeignKey(PublicStatement, models.PROTECT, related_name="posts")
    channel = models.ForeignKey(PostChannel, models.CASCADE, related_name="posts")
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    due_at = models.DateTimeField(null=True, blank=True, db_index=True)  # the next try, or the end of the lease
    attempts = models.PositiveSmallIntegerField(default=0)
    cause = models.CharField(max_length=12, choices=PostCause, blank=True)
    sent_at = models.DateTimeField(null=True, blank=True)
    lost_card = models.BooleanField(default=False)  # the service takes a picture, and the text went without it

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["statement", "channel"], name="one_post_to_a_channel")]

    def __str__(self) -> str:
        return f"{self.statement} to {self.channel}"


class HandPosting(models.Model):
    """Where officers post by hand, since no API reaches there. There is at most one row."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    is_on = models.BooleanField(_("Ask officers to post each public statement by hand"), default=False)
    places = models.TextField(_("Where they post"), max_length=1000, blank=True)  # one to a line

    def __str__(self) -> str:
        return ", ".join(filter(None, map(str.strip, self.places.splitlines())))

    @classmethod
    def current(cls) -> "HandPosting":
        return cls.objects.first() or cls()
