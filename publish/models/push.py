from django.db import models

from publish.models.statement import PublicStatement


class PushSubscriber(models.Model):
    """One browser of the public's. Nothing else is kept about it: no network address, and no time."""

    endpoint = models.CharField(max_length=2000, unique=True)
    p256dh = models.CharField(max_length=100)
    auth = models.CharField(max_length=30)
    service = models.CharField(max_length=255)  # from the endpoint, so that each push service has its own queue
    zones = models.TextField(blank=True)  # ids in order, with commas between; none means every zone
    language = models.CharField(max_length=20)
    drills = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"subscriber {self.pk}"


class PushRun(models.Model):
    """The sending of one statement to its subscribers."""

    class Ending(models.TextChoices):
        DONE = "done"
        REPLACED = "replaced"  # those whom it had not reached get the newer one
        STOPPED = "stopped"  # it grew old, push was switched off, a live threat held a drill, or a backup was restored

    statement = models.OneToOneField(PublicStatement, models.PROTECT, primary_key=True, related_name="push_run")
    rehearsal = models.BooleanField(default=False)
    expires_at = models.DateTimeField()
    ending = models.CharField(max_length=10, choices=Ending, blank=True, db_index=True)
    concerned = models.PositiveIntegerField(default=0)  # subscribers, when it began
    accepted = models.PositiveIntegerField(default=0)  # by their push services
    gone = models.PositiveIntegerField(default=0)
    refused = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["statement_id"]

    def __str__(self) -> str:
        return f"push of statement {self.pk}"

    @property
    def total(self) -> int:
        """Without those who turned out to have gone, and with any who joined or were owed an earlier message."""
        return max(self.concerned - self.gone, self.accepted + self.refused)


class PushBatch(models.Model):
    """What is still owed to one push service's subscribers in one range of ids. It is deleted when nothing is.

    A newer statement takes the row over, and only the holder of its lease sends to the range. So no older message
    can follow a newer one.
    """

    SIZE = 500  # ids in a range

    rehearsal = models.BooleanField(default=False)
    service = models.CharField(max_length=255)
    block = models.PositiveIntegerField(default=0)  # a subscriber's id divided by SIZE
    run = models.ForeignKey(PushRun, models.PROTECT, related_name="batches")
    since = models.PositiveBigIntegerField(default=0)  # statements from this id on have not been through the range
    left = models.JSONField(default=list)  # the ids of subscribers whom an earlier pass did not reach
    failures = models.PositiveIntegerField(default=0)  # passes that left a retry
    holder = models.CharField(max_length=32, blank=True)
    due_at = models.DateTimeField()  # with a holder, when its lease runs out

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "push batches"
        constraints = [models.UniqueConstraint(fields=["rehearsal", "service", "block"], name="push_batch_range")]

    def __str__(self) -> str:
        return f"{self.service}, range {self.block}"
