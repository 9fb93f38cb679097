import re
from copy import copy
from datetime import datetime, timedelta

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext

from bulletins.model import REHEARSALS, Mode
from contacts.languages import LONGEST_CODE
from contacts.models import Contact, Staff
from core.modes import MODE_LABELS

TOKEN_LENGTH = 16  # letters and digits: 95 bits
ABOUT_REHEARSAL = "about_rehearsal"  # a key in a release's payload
LINK_LIFE = timedelta(days=7)
URGENT_LIFE, ROUTINE_LIFE = timedelta(hours=2), timedelta(hours=4)


class Channel(models.TextChoices):
    SMS = "sms", _("Text")
    VOICE = "voice", _("Call")
    EMAIL = "email", _("E-mail")
    WEBHOOK = "webhook", _("Webhook")
    WHATSAPP = "whatsapp", _("WhatsApp")
    PUSH = "push", _("Push notification")


# These go beside the text. What becomes of them never counts as reaching a partner, or as failing to.
EXTRA_CHANNELS = (Channel.WHATSAPP.value, Channel.PUSH.value)


class Status(models.TextChoices):
    QUEUED = "queued", _("Waiting")
    SENDING = "sending", _("Sending")
    SENT = "sent", _("Sent")
    DELIVERED = "delivered", _("Delivered")  # for a call, picked up by a person or by voicemail
    UNANSWERED = "unanswered", _("No answer")
    FAILED = "failed", _("Failed")
    WITHDRAWN = "withdrawn", _("Withdrawn")
    UNSENT = "unsent", _("Not sent")  # the channel was not set up


class Via(models.TextChoices):
    LINK = "link", _("by link")
    CALL = "call", _("by key press")
    REPLY = "reply", _("by text reply")
    WEBHOOK = "webhook", _("by webhook")
    WHATSAPP = "whatsapp", _("by WhatsApp")
    PUSH = "push", _("by push notification")
    RADIO = "radio", _("by radio")
    TELEPHONE = "telephone", _("by telephone")
    IN_PERSON = "in_person", _("in person")


class Asks(models.IntegerChoices):
    """What an urgent message asks of those who get it. The lowest leaves first."""

    ACTION = 0, "action"  # an order, such as to evacuate
    READINESS = 1, "readiness"  # to get ready, or to stand by
    NOTHING = 2, "nothing"  # news, such as the all clear


class Release(models.Model):
    """One message to a set of partners: a heads-up, an evacuation, an all clear."""

    key = models.CharField(max_length=200, unique=True)
    topic = models.CharField(max_length=60, db_index=True)
    mode = models.CharField(max_length=10, choices=MODE_LABELS)
    purpose = models.CharField(max_length=40)
    title = models.TextField()
    urgent = models.BooleanField(default=True)
    asks = models.PositiveSmallIntegerField(choices=Asks, default=Asks.ACTION, db_default=Asks.ACTION)
    supersedes = models.BooleanField(default=True)
    devices = models.BooleanField(default=False)
    webhooks_only = models.BooleanField(default=False)  # for machines, such as the renewal of an alert
    to_staff = models.BooleanField(default=False)
    released_at = models.DateTimeField(default=timezone.now)
    released_by = models.ForeignKey(Staff, models.PROTECT, null=True, related_name="+")
    payload = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    ladder = models.JSONField(default=list)  # [rung, seconds to wait before it], copied at release
    extras_due = models.BooleanField(default=False, db_default=False)  # its extra deliveries are still to be added

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["id"], condition=models.Q(extras_due=True), name="release_extras_due")]

    def __str__(self) -> str:
        return self.title

    @property
    def is_rehearsal(self) -> bool:
        return self.mode in REHEARSALS

    @property
    def is_about_rehearsal(self) -> bool:
        """This takes in the notice that a drill is stopped, which is itself a live message."""
        return self.is_rehearsal or ABOUT_REHEARSAL in self.payload

    @property
    def is_live_order(self) -> bool:
        to_partners = not (self.to_staff or self.webhooks_only)
        return self.mode == Mode.LIVE and self.urgent and self.asks == Asks.ACTION and to_partners

    @property
    def fires_devices(self) -> bool:
        return self.devices or (self.mode == Mode.LIVE and self.urgent)

    @property
    def stale_at(self) -> datetime:
        """After this time, an unsent message is too old to send: it would mislead."""
        return self.released_at + (URGENT_LIFE if self.urgent else ROUTINE_LIFE)

    @property
    def links_expire_at(self) -> datetime:
        return self.released_at + LINK_LIFE


class Notification(models.Model):
    """One partner's part of a release, with a copy of the contact details and the text at the time of release."""

    release = models.ForeignKey(Release, models.PROTECT, related_name="notifications")
    contact = models.ForeignKey(Contact, models.PROTECT, null=True, related_name="notifications")
    staff = models.ForeignKey(Staff, models.PROTECT, null=True, related_name="notifications")
    position = models.PositiveIntegerField(default=0)  # in the release's order of priority
    attachment = models.CharField(max_length=1, blank=True)
    organisation = models.TextField()
    role = models.CharField(max_length=12, blank=True)
    name = models.TextField(blank=True)
    reach = models.JSONField(default=dict)  # numbers, addresses and radio channels, by the contact's field names

    step = models.CharField(max_length=60, blank=True)
    purpose = models.CharField(max_length=40, blank=True, db_default="")  # where it is not the release's
    language = models.CharField(max_length=LONGEST_CODE)
    headline = models.TextField(blank=True)
    short = models.TextField()
    full = models.TextField()
    # By channel, where that cannot carry the language: {"language", "short", "full"} in one that it can.
    stand_ins = models.JSONField(null=True)
    link = models.TextField(blank=True)  # sent in place of the acknowledgement link
    token = models.CharField(max_length=32, unique=True)

    # The earliest of its deliveries' times, kept here so that the board is one cheap query.
    sent_at = models.DateTimeField(null=True)
    delivered_at = models.DateTimeField(null=True)
    failed = models.BooleanField(default=False)  # every delivery has failed so far, though a retry may be queued

    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_via = models.CharField(max_length=10, choices=Via, blank=True)
    acknowledged_by = models.CharField(max_length=120, blank=True)
    note = models.TextField(blank=True)

    rung = models.PositiveSmallIntegerField(default=0)  # how many rungs of the release's ladder have been tried
    climb_at = models.DateTimeField(null=True)
    by_hand_at = models.DateTimeField(null=True)  # since when the officer has been told to use the radio
    withdrawn_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["climb_at"], condition=models.Q(climb_at__isnull=False), name="notification_climb")
        ]

    def __str__(self) -> str:
        return self.organisation

    @property
    def path(self) -> str:
        return f"/a/{self.token}"

    def as_sent_by(self, channel: str) -> "Notification":
        """Itself, or a copy in the words that stand in for it on this channel. Never save the copy."""
        if not (words := (self.stand_ins or {}).get(channel)):
            return self
        other = copy(self)
        other.language, other.short, other.full = words["language"], words["short"], words["full"]
        return other

    @property
    def own_purpose(self) -> str:
        return self.purpose or self.release.purpose

    @property
    def needs_officer(self) -> bool:
        """Whether the officer must contact the partner by hand, because automatic tries failed. Its row shows red."""
        return bool(self.failed or self.by_hand_at) and not self.acknowledged_at and not self.withdrawn_at

    @property
    def numbers(self) -> list[tuple[object, str, str]]:
        """The numbers to dial, each as a label, the number and its extension."""
        name = self.reach.get("deputy_name")
        deputy = _("%(name)s (deputy)") % {"name": name} if name else _("Deputy")
        labels = {"mobile": _("Mobile"), "phone": _("Telephone"), "satellite": _("Satellite"), "deputy_phone": deputy}
        named = [
            (label, self.reach[field], self.reach.get("extension", "") if field == "phone" else "")
            for field, label in labels.items()
            if field in self.reach
        ]
        return named + [(_("Telephone"), number, "") for number in self.reach.get("other_numbers", ())]

    @property
    def waits_in_our_queue(self) -> bool:
        """Whether a try has not left yet, and only for want of its turn."""
        return any(each.status == Status.QUEUED and not each.error for each in self.latest_deliveries)

    @cached_property
    def latest_deliveries(self) -> list["Delivery"]:
        """The last try on each channel and address, without the extra channels."""
        return list({(each.channel, each.to): each for each in self.deliveries.all() if not each.is_extra}.values())

    @cached_property
    def latest_extras(self) -> list["Delivery"]:
        return [delivery for delivery in self.deliveries.all() if delivery.is_extra]


class Deliveries(models.QuerySet["Delivery"]):
    def main(self) -> "Deliveries":
        """Those by which a partner is judged reached or not."""
        return self.exclude(channel__in=EXTRA_CHANNELS)

    def beside(self) -> "Deliveries":
        return self.filter(channel__in=EXTRA_CHANNELS)


class Delivery(models.Model):
    """One text, call, e-mail or webhook, or one message by an extra channel."""

    notification = models.ForeignKey(Notification, models.PROTECT, related_name="deliveries")
    channel = models.CharField(max_length=8, choices=Channel)
    to = models.CharField(max_length=300, db_index=True)
    rung = models.PositiveSmallIntegerField(default=0)
    priority = models.BigIntegerField(default=0)  # lowest first
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    # Queued: when to try. Sending: when the worker's lease runs out. Otherwise null.
    due_at = models.DateTimeField(null=True)
    queued_at = models.DateTimeField(null=True)  # null for one that has waited since its release
    attempts = models.PositiveIntegerField(default=0)
    route = models.CharField(max_length=10, blank=True)  # that took it; before that, the one to try first, if any
    without_link = models.BooleanField(default=False, db_default=False)  # a network has filtered the link out
    gateway_holds = models.BooleanField(default=False, db_default=False)  # so it must not be given another copy
    # The delivery that was sent in its place, to a number that two partners share.
    carried_by = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)
    provider_id = models.CharField(max_length=64, blank=True)
    poll_at = models.DateTimeField(null=True)  # when to ask the provider, if it has not called back
    sent_at = models.DateTimeField(null=True)
    delivered_at = models.DateTimeField(null=True)
    read_at = models.DateTimeField(null=True)  # the phone has shown it, which is no acknowledgement
    listening_until = models.DateTimeField(null=True)  # the latest that a call in progress can end
    error = models.CharField(max_length=200, blank=True)
    # Whether its last error lay with us or our provider. A later success leaves it set.
    our_fault = models.BooleanField(default=False, db_default=False)

    objects = Deliveries.as_manager()

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "deliveries"
        indexes = [
            models.Index(
                fields=["channel", "priority", "due_at"], condition=models.Q(due_at__isnull=False), name="delivery_due"
            ),
            models.Index(fields=["poll_at"], condition=models.Q(poll_at__isnull=False), name="delivery_poll"),
            *(
                models.Index(
                    fields=[field], condition=models.Q(**{f"{field}__isnull": False}), name=f"delivery_{field}"
                )
                for field in ("carried_by", "listening_until")
            ),
        ]

    def __str__(self) -> str:
        return f"{self.channel} to {self.shown_to}"

    @property
    def is_extra(self) -> bool:
        return self.channel in EXTRA_CHANNELS

    @property
    def state(self) -> object:
        if self.read_at:
            return pgettext("a message's state", "Read")
        if self.channel == Channel.VOICE and self.status == Status.DELIVERED:
            return _("Picked up, perhaps by voicemail")
        if self.channel == Channel.PUSH and self.status == Status.SENT:
            return _("Accepted by the push service")
        return Status(self.status).label

    @property
    def shown_to(self) -> str:
        """A webhook's address may hold a key, so only its host is shown."""
        return re.sub(r"^\w+://(?:[^/]*@)?([^/?#]*).*", r"\1", self.to) if self.channel == Channel.WEBHOOK else self.to
