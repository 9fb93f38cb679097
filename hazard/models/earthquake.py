from dataclasses import fields, replace
from functools import cached_property

from django.db import models
from django.utils import timezone

from hazard.catalogue import criteria
from hazard.catalogue.solutions import Solution
from hazard.models.feed import ADDRESSES, Service
from sop.models.bulletin import AHEAD_AFTER
from sop.rules.earthquake import FirstProduct, Located
from sop.telling import earthquakes


class Earthquake(models.Model):
    """One earthquake, with a report from each feed that lists it. Change it only inside `sop.locking.exclusive`."""

    origin = models.DateTimeField(db_index=True)  # as last reported
    answered = models.BooleanField(default=False)  # its threat has woken the officer, or an event already had it
    made_up = models.BooleanField(default=False)

    class Meta:
        ordering = ["-origin", "-id"]

    def __str__(self) -> str:
        return earthquakes.name(self.located)

    @cached_property
    def leading(self) -> "EarthquakeReport":
        """The report that we go by: the one that calls for most from the centre, and otherwise USGS's."""
        return max(self.reports.all(), key=EarthquakeReport.gravity)

    @cached_property
    def located(self) -> Located:
        report = self.leading
        return Located(
            report.origin,
            report.latitude,
            report.longitude,
            report.magnitude,
            report.depth_km,
            report.place,
            feed=report.feed,
            listed_as=self.pk,
            product=report.product,
            threatens=report.threatens and not report.deleted,
            deleted=report.deleted,
            made_up=self.made_up,
        )

    @property
    def is_ahead(self) -> bool:
        return self.leading.origin > timezone.now() + AHEAD_AFTER

    @property
    def is_credible(self) -> bool:
        return not (self.leading.deleted or self.is_ahead)

    @property
    def is_small(self) -> bool:
        return self.is_credible and self.leading.product == FirstProduct.NONE

    @property
    def shaking(self) -> float:
        return criteria.shaking(self.leading.magnitude, self.leading.distance_km)


class EarthquakeReport(models.Model):
    earthquake = models.ForeignKey(Earthquake, models.CASCADE, related_name="reports")
    service = models.CharField(max_length=8, choices=Service)

    # A `Solution`.
    ids = models.JSONField(default=list)
    origin = models.DateTimeField()
    latitude = models.FloatField()
    longitude = models.FloatField()
    magnitude = models.FloatField(null=True, blank=True)
    depth_km = models.FloatField(null=True, blank=True)
    place = models.CharField(max_length=120, blank=True)
    revised_at = models.DateTimeField(null=True, blank=True)
    has_shakemap = models.BooleanField(default=False)
    has_pager = models.BooleanField(default=False)
    deleted = models.BooleanField(default=False)

    # What it means for us.
    distance_km = models.FloatField()
    product = models.CharField(max_length=12, blank=True)
    threatens = models.BooleanField(default=False)
    urgent_until = models.DateTimeField()

    first_magnitude = models.FloatField(null=True, blank=True)
    asked_at = models.DateTimeField(null=True, blank=True)  # about it by its id, since it left the feed

    class Meta:
        ordering = ["-service", "id"]

    def __str__(self) -> str:
        return f"{self.feed} {self.ids}"

    @property
    def feed(self) -> str:
        return self.service.upper()

    @property
    def solution(self) -> Solution:
        figures = {each.name: getattr(self, each.name) for each in fields(Solution)}
        return replace(Solution(**figures), ids=tuple(self.ids))

    def gravity(self) -> tuple[object, ...]:
        rank = ["", *FirstProduct].index(self.product)
        return not self.deleted, self.threatens, rank, self.service == Service.USGS

    @property
    def url(self) -> str:
        """Made from the id, so that no reply can send an officer to another site."""
        if self.deleted or self.earthquake.made_up or not self.ids:
            return ""
        path = "/earthquakes/eventpage/" if self.service == Service.USGS else "/eventdetails.html?unid="
        return f"{ADDRESSES[Service(self.service)]}{path}{self.ids[0]}"
