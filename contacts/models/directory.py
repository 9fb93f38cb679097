from datetime import timedelta
from typing import Any

from django.db import models
from django.db.models.functions import Coalesce
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from contacts.languages import LONGEST_CODE, every_name


class Attachment(models.TextChoices):
    """The attachments that list partners. Attachment B is `VulnerableArea`."""

    A = "A", _("Civil authorities and coast guard")
    C = "C", _("Alerting devices")
    D = "D", _("Broadcast media")
    E = "E", _("Cell providers")


class ContactRole(models.TextChoices):
    """In the protocol's order of priority."""

    DMO = "dmo", _("Disaster management organisation")
    POLICE = "police", _("Police")
    FIRE = "fire", _("Fire service")
    DEFENCE = "defence", _("Defence force")
    COAST_GUARD = "coast_guard", _("Coast guard")


class ContactQuerySet(models.QuerySet["Contact"]):
    def active(self) -> "ContactQuerySet":
        return self.filter(retired_at=None)

    def failed(self) -> "ContactQuerySet":
        return self.active().exclude(failure="")

    def overdue(self, every_days: int) -> "ContactQuerySet":
        """Those whose details have been neither entered nor confirmed for this long."""
        since = timezone.now() - timedelta(days=every_days)
        return self.active().alias(checked=Coalesce("confirmed_at", "created_at")).filter(checked__lt=since)


class Contact(models.Model):
    """A partner: one row of Attachment A, C, D or E. Numbers are E.164."""

    attachment = models.CharField(_("Attachment"), max_length=1, choices=Attachment)
    organisation = models.CharField(_("Organisation or device"), max_length=120)
    role = models.CharField(_("Role"), max_length=12, choices=ContactRole, blank=True)
    name = models.CharField(_("Emergency contact"), max_length=120, blank=True)
    phone = models.CharField(_("24-hour telephone"), max_length=32, blank=True)
    extension = models.CharField(_("Extension"), max_length=10, blank=True)
    mobile = models.CharField(_("24-hour mobile"), max_length=32, blank=True)
    # The mobile for which they agreed to WhatsApp, so that the agreement does not pass to a new number unseen.
    whatsapp = models.CharField(_("WhatsApp"), max_length=32, blank=True, default="", db_default="")
    satellite = models.CharField(_("Satellite phone"), max_length=32, blank=True)
    other_numbers = models.JSONField(_("Other numbers"), default=list, blank=True)
    radio = models.CharField(_("Radio channels"), max_length=120, blank=True)
    email = models.EmailField(_("E-mail"), blank=True)
    language = models.CharField(_("Language"), max_length=LONGEST_CODE, choices=every_name, blank=True)
    deputy_name = models.CharField(_("Deputy"), max_length=120, blank=True)
    deputy_phone = models.CharField(_("Deputy's mobile"), max_length=32, blank=True)
    webhook_url = models.URLField(_("Webhook address"), max_length=300, blank=True)
    webhook_secret = models.CharField(_("Webhook secret"), max_length=64, blank=True)

    created_at = models.DateTimeField(auto_now_add=True)
    confirmed_at = models.DateTimeField(null=True, blank=True, editable=False)
    retired_at = models.DateTimeField(null=True, blank=True, editable=False)
    # The last permanent delivery error, and the number or address that it was for.
    failure = models.CharField(max_length=200, blank=True, editable=False)
    failed_address = models.CharField(max_length=300, blank=True, editable=False)

    objects = ContactQuerySet.as_manager()

    class Meta:
        ordering = ["attachment", "id"]

    def __str__(self) -> str:
        return self.organisation

    @property
    def numbers(self) -> list[str]:
        known = (self.phone, self.mobile, self.satellite, *self.other_numbers, self.deputy_phone)
        return [number for number in known if number]

    @property
    def on_whatsapp(self) -> bool:
        return bool(self.mobile) and self.whatsapp == self.mobile

    @property
    def tied_areas(self) -> Any:
        """The areas that a device covers, or that any other partner hears about."""
        return self.areas if self.attachment == Attachment.C else self.zones

    @property
    def reachable(self) -> bool:
        return bool(self.numbers or self.radio or self.email or self.webhook_url)


class VulnerableArea(models.Model):
    """One row of Attachment B."""

    name = models.CharField(_("Name"), max_length=120)
    outlying = models.BooleanField(_("On an outlying island or cay"), default=False)
    population = models.PositiveIntegerField(_("Population"), null=True, blank=True)
    # Closed rings of [longitude, latitude].
    outline = models.JSONField(_("Outline"), default=list, blank=True)
    devices = models.ManyToManyField(
        Contact, blank=True, related_name="areas", verbose_name=_("Alerting devices that cover it")
    )
    # Those who are no alerting devices. A partner tied to no area hears about all of them.
    partners = models.ManyToManyField(Contact, blank=True, related_name="zones")
    changed_at = models.DateTimeField(auto_now=True, null=True)

    class Meta:
        ordering = ["outlying", "name"]

    def __str__(self) -> str:
        return self.name


class PartnerGroup(models.Model):
    """Partners who can be addressed together, and given wording of their own: hotels, schools, a district."""

    name = models.CharField(_("Name"), max_length=60)
    members = models.ManyToManyField(Contact, blank=True, related_name="groups", verbose_name=_("Members"))

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
