from django.db import models


class PushSettings(models.Model):
    """The Director's switch, and the VAPID key. Every subscription is tied to the key, so it never changes."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    is_on = models.BooleanField(default=False)
    private_key = models.CharField(max_length=43, blank=True, editable=False)  # the scalar, in base64url

    class Meta:
        verbose_name_plural = "push settings"

    def __str__(self) -> str:
        return "push settings"
