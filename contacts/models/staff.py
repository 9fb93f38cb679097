from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    OFFICER = "officer", _("Duty officer")
    DIRECTOR = "director", _("DMO director")
    OBSERVER = "observer", _("Observer")


class Staff(AbstractBaseUser):
    """Someone who signs in. Accounts are switched off and never deleted, so that past records stay whole."""

    username = models.CharField(_("User name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(_("Name"), max_length=120, blank=True)
    title = models.CharField(_("Job title"), max_length=120, blank=True)
    role = models.CharField(_("Role"), max_length=10, choices=Role, default=Role.OBSERVER)
    is_deputy = models.BooleanField(_("May give the all clear as the Director's deputy"), default=False)
    mobile = models.CharField(_("Mobile"), max_length=32, blank=True)
    phone = models.CharField(_("Telephone"), max_length=32, blank=True)
    email = models.EmailField(_("E-mail"), blank=True)
    language = models.CharField(_("Language"), max_length=5, choices=settings.LANGUAGES, blank=True)
    is_active = models.BooleanField(_("May sign in"), default=True)

    objects = BaseUserManager["Staff"]()

    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["role", "username"]
        verbose_name_plural = "staff"

    def __str__(self) -> str:
        return self.name or self.username

    @property
    def is_director(self) -> bool:
        return self.role == Role.DIRECTOR

    @property
    def may_act(self) -> bool:
        return self.role in (Role.OFFICER, Role.DIRECTOR)

    @property
    def has_number(self) -> bool:
        return bool(self.mobile or self.phone)

    @property
    def may_give_all_clear(self) -> bool:
        return self.is_director or (self.is_deputy and self.may_act)


class ShiftQuerySet(models.QuerySet["Shift"]):
    def staffed(self) -> "ShiftQuerySet":
        """Those whose primary can act."""
        return self.filter(primary__is_active=True, primary__role__in=[Role.OFFICER, Role.DIRECTOR])


class Shift(models.Model):
    """One line of the duty roster."""

    starts = models.DateTimeField(_("Starts"))
    ends = models.DateTimeField(_("Ends"))
    primary = models.ForeignKey(Staff, models.PROTECT, related_name="+", verbose_name=_("Primary"))
    alternate = models.ForeignKey(
        Staff, models.PROTECT, related_name="+", null=True, blank=True, verbose_name=_("Alternate")
    )
    series = models.UUIDField(null=True, editable=False)  # shared by the repeats of one shift

    objects = ShiftQuerySet.as_manager()

    class Meta:
        ordering = ["starts"]

    def __str__(self) -> str:
        return f"{self.primary} {timezone.localtime(self.starts):%Y-%m-%d %H:%M}"


class Acceptance(models.Model):
    """Someone took over the duty. Only the latest counts, and `contacts.holding` says for how long."""

    officer = models.ForeignKey(Staff, models.PROTECT, related_name="+")
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.officer} {timezone.localtime(self.at):%Y-%m-%d %H:%M}"
