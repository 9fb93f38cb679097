from django.db import models
from django.utils import timezone

from bulletins.model import Mode
from contacts.models import Staff
from dispatch.models import Release
from sop.models.event import Event


class AnnouncementQuerySet(models.QuerySet["Announcement"]):
    def beside(self, event: Event | None) -> "AnnouncementQuerySet":
        """Those shown where this event's would be: a rehearsal has a page of its own, and all else shares one."""
        own = models.Q(event=event) if event and event.mode != Mode.LIVE else None
        return self.filter(own or models.Q(event=None) | models.Q(event__mode=Mode.LIVE), shown=True)


class Announcement(models.Model):
    """An officer's own words: a message by itself, or those that a public decision carried."""

    key = models.CharField(max_length=60, unique=True)  # so that a second click sends nothing
    event = models.ForeignKey(Event, models.PROTECT, null=True, blank=True, related_name="announcements")
    text = models.TextField()
    to_public = models.BooleanField(default=False)
    shown = models.BooleanField(default=False)  # on the status page, until something replaces it
    release = models.ForeignKey(Release, models.PROTECT, null=True, blank=True, related_name="+")
    by = models.ForeignKey(Staff, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    objects = AnnouncementQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.text

    def get_absolute_url(self) -> str:
        return f"/messages/{self.pk}/"

    @property
    def topic(self) -> str:
        return self.event.topic if self.event else f"message:{self.pk}"
