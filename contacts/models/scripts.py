from django.db import models

from contacts.languages import LONGEST_CODE
from contacts.models.staff import Staff


class ScriptVersion(models.Model):
    """The Director's wording of one script in one language. The newest is in force, and none is ever changed."""

    key = models.CharField(max_length=40)
    language = models.CharField(max_length=LONGEST_CODE)
    short = models.TextField()
    full = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)
    created_by = models.ForeignKey(Staff, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.key} ({self.language})"
