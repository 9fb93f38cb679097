from django.db import models


class ImportChoice(models.Model):
    """What the Director chose in an import's preview, kept for the next file like it."""

    layout = models.CharField(max_length=64, blank=True)  # a digest of a table's headings; empty for any table
    subject = models.CharField(max_length=200)  # a heading, a column's letter, or "attachment"
    choice = models.CharField(max_length=20)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["layout", "subject"], name="one_import_choice")]

    def __str__(self) -> str:
        return f"{self.subject}: {self.choice}"
