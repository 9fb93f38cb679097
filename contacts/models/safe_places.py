from django.db import models
from django.utils.translation import gettext_lazy as _

from contacts.models.directory import VulnerableArea

LONGEST_DIRECTIONS = 300


class SafePlace(models.Model):
    """Where the people of a zone go, or a way there. A place that serves two zones is listed in each."""

    class Kind(models.TextChoices):
        ASSEMBLY = "assembly", _("Assembly point")
        SHELTER = "shelter", _("Shelter")
        REFUGE = "refuge", _("Tall refuge building")
        ROUTE = "route", _("Evacuation route")

    zone = models.ForeignKey(VulnerableArea, models.CASCADE, related_name="safe_places", verbose_name=_("Zone"))
    kind = models.CharField(_("Kind"), max_length=10, choices=Kind)
    name = models.CharField(_("Name"), max_length=80)
    directions = models.CharField(_("Directions"), max_length=LONGEST_DIRECTIONS, blank=True)
    # By language code, for the country's languages after the main one.
    translations = models.JSONField(_("Directions in other languages"), default=dict, blank=True)
    # [longitude, latitude]: one for a place, a line that ends in safety for a route, and none if not yet placed.
    points = models.JSONField(_("Position"), default=list, blank=True)
    changed_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_route(self) -> bool:
        return self.kind == self.Kind.ROUTE

    def directions_in(self, language: str) -> str:
        """The main language's words stand in for any that are missing."""
        return str(self.translations.get(language) or self.directions)
