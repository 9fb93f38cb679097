from django.db import models


class WorkerRun(models.Model):
    """One uninterrupted run of one worker. Each heartbeat updates `seen_at`."""

    name = models.CharField(max_length=300)
    started_at = models.DateTimeField()
    seen_at = models.DateTimeField(db_index=True)
    stopped_jobs = models.JSONField(null=True)  # the names of those that are not succeeding in this worker

    def __str__(self) -> str:
        return self.name
