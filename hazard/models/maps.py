from django.db import models
from django.utils.translation import gettext_lazy as _


class Backdrop(models.Model):
    """The country's own tile server and picture, which lie under the zones."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    tiles = models.CharField(_("Tile server"), max_length=300, blank=True)
    deepest_zoom = models.PositiveSmallIntegerField(_("Deepest zoom that it has"), default=18)
    credit = models.CharField(_("Credit"), max_length=200, blank=True)
    picture = models.BinaryField(default=bytes)
    picture_digest = models.CharField(max_length=16, blank=True)
    picture_edges = models.JSONField(default=list)  # west, south, east and north

    def __str__(self) -> str:
        return str(_("Map backdrop"))

    @classmethod
    def current(cls) -> "Backdrop":
        return cls.objects.defer("picture").first() or cls()


class KmzReading(models.Model):
    """What one of the centre's KMZ files holds. It goes by the file's digest, and can always be read again."""

    digest = models.CharField(max_length=64, primary_key=True)
    fault = models.CharField(max_length=200, blank=True)  # in English
    left_out = models.PositiveIntegerField(default=0)
    damaged = models.BooleanField(default=False)
    shapes = models.JSONField(default=list)

    def __str__(self) -> str:
        return self.digest


class KmzPicture(models.Model):
    """One of its ground overlays."""

    reading = models.ForeignKey(KmzReading, models.CASCADE, related_name="pictures")
    name = models.CharField(max_length=300, blank=True)
    edges = models.JSONField()  # west, south, east and north
    content = models.BinaryField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
