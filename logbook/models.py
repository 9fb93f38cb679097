from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone


class Entry(models.Model):
    """One thing that happened. The database refuses to change or delete it (see `logbook.guard`)."""

    at = models.DateTimeField(default=timezone.now, db_index=True)
    # A name and no foreign key, so that nothing done to an account can alter the record.
    actor = models.CharField(max_length=200, blank=True)
    action = models.CharField(max_length=60, db_index=True)
    topic = models.CharField(max_length=60, blank=True, db_index=True)
    summary = models.TextField()
    detail = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    director_only = models.BooleanField(default=False)  # hides a surprise drill's entries from the officers

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "entries"

    def __str__(self) -> str:
        return self.summary
