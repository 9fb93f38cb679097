from django.db import models


class WorkerRun(models.Model):
    """One uninterrupted run of one worker. Each heartbeat updates `seen_at`."""

    name = models.CharField(max_length=300)
    started_at = models.DateTimeField()
    seen_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return self.name
