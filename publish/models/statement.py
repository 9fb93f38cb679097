from collections.abc import Collection

from django.db import models

from bulletins.model import Mode
from sop.models import Announcement, Decision, Event
from sop.rules.position import REST


class PublicStatementQuerySet(models.QuerySet["PublicStatement"]):
    def of_sort(self, *, rehearsal: bool) -> "PublicStatementQuerySet":
        return self.exclude(mode=Mode.LIVE) if rehearsal else self.filter(mode=Mode.LIVE)


class PublicStatement(models.Model):
    """One thing said to the public, with the national position as it then stood. Its words never change."""

    key = models.CharField(max_length=40, unique=True)  # what it was made from, so that two workers make one
    slug = models.SlugField(unique=True)
    decision = models.ForeignKey(Decision, models.PROTECT, null=True, blank=True, related_name="public_statements")
    announcement = models.ForeignKey(Announcement, models.PROTECT, null=True, blank=True, related_name="+")
    event = models.ForeignKey(Event, models.PROTECT, null=True, blank=True, related_name="public_statements")
    mode = models.CharField(max_length=10)
    topic = models.CharField(max_length=60)
    at = models.DateTimeField()
    zones = models.JSONField(default=dict)  # for each zone's id, whether it is news there
    words = models.JSONField(default=list)  # for each language, as `statements.wording.frozen` gives them
    sends = models.BooleanField(default=True)  # false if it was replaced or old when made, or came from a backup
    names_threat = models.BooleanField(default=False)  # it says that another event's threat stands
    settles = models.BooleanField(default=False)  # it leaves no threat standing

    objects = PublicStatementQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.slug

    def get_absolute_url(self) -> str:
        return "/status/" if self.is_rehearsal else f"/status/s/{self.slug}/"

    @property
    def is_rehearsal(self) -> bool:
        return self.mode != Mode.LIVE

    def replaced_by(self) -> "PublicStatement | None":
        return PublicStatement.objects.of_sort(rehearsal=self.is_rehearsal).filter(pk__gt=self.pk).last()

    def known(self, zones: Collection[int]) -> set[int]:
        """A zone that was listed later, or has been removed, goes with the rest of the coast."""
        return {zone if str(zone) in self.zones else REST for zone in zones}

    def concerns(self, zones: Collection[int]) -> bool:
        """Someone who has chosen no zones hears about all of them."""
        return not zones or any(self.zones.get(str(zone), True) for zone in self.known(zones))
