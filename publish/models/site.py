from django.db import models


class SiteSettings(models.Model):
    """What the Director has chosen for the public site. There is at most one."""

    shows_zones = models.BooleanField(default=False)  # zones' outlines and safe places are published
    help_phone = models.CharField(max_length=30, blank=True)  # for people who need help to move
    local_words = models.JSONField(default=dict, blank=True)  # on the visitors' page, by language

    class Meta:
        verbose_name_plural = "site settings"

    def __str__(self) -> str:
        return "The public site's settings"

    @classmethod
    def current(cls) -> "SiteSettings":
        """Unsaved until the Director first saves it, so that reading writes nothing."""
        return cls.objects.first() or cls(pk=1)
