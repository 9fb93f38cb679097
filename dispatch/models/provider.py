"""What is known of the Twilio account, and the phones that test the routes."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from dispatch.models.outbox import Channel


class AccountFault(models.Model):
    """An error that is the account's, though it came with one message.

    It stands until a later message is delivered to the same number: the account's owner can always be reached, so a
    test to their phone proves nothing. A fault that stops every message has no number.
    """

    channel = models.CharField(max_length=8, choices=Channel)
    code = models.PositiveIntegerField()
    to = models.CharField(max_length=300, blank=True)
    at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["channel", "code"], name="one_account_fault")]

    def __str__(self) -> str:
        return str(self.code)


class AccountCheck(models.Model):
    """What Twilio said of the account when it was last asked. There is at most one."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    account = models.CharField(max_length=64)  # a digest of the settings, so that new ones inherit no old answer
    checked_at = models.DateTimeField()
    error = models.CharField(max_length=200, blank=True)  # why there is no answer
    status = models.CharField(max_length=20, blank=True)
    is_trial = models.BooleanField(default=False)
    balance = models.FloatField(null=True)  # a subaccount has none
    currency = models.CharField(max_length=3, blank=True)
    number_channels = models.JSONField(default=list)  # those that the sending number can use

    def __str__(self) -> str:
        return self.status or self.error


class NetworkPhone(models.Model):
    """A phone that gets a test text each week, to show that texts still reach its network."""

    network = models.CharField(_("Network"), max_length=60)
    mobile = models.CharField(_("Mobile"), max_length=32, unique=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.network
