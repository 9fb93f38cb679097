import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self
from zoneinfo import ZoneInfo

from django.db import models
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from bulletins.territories import TERRITORIES, Territory
from contacts import languages as known
from contacts.languages import loaded
from contacts.models.directory import Contact
from contacts.models.staff import Staff


class StandingOrder(models.TextChoices):
    NONE = "none", _("None: nothing goes to partners until an officer decides")
    AUTHORITIES = "authorities", _("Tell the civil authorities at once when a bulletin says we are threatened")
    ALL = "all", _("Tell the authorities, and release the recommended SOP A decision if no officer decides in time")


class Country(models.Model):
    """The one country that this installation serves."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    code = models.CharField(_("Territory"), max_length=5)
    name = models.CharField(_("Name in messages"), max_length=60)
    time_zone = models.CharField(_("Time zone"), max_length=40)
    languages = models.JSONField(default=list)  # the first is the country's main language

    focal_point_name = models.CharField(_("Tsunami Warning Focal Point"), max_length=120)
    dmo_name = models.CharField(_("Disaster management organisation"), max_length=120)
    police_name = models.CharField(_("Police"), max_length=120)
    fire_name = models.CharField(_("Fire service"), max_length=120)
    defence_name = models.CharField(_("Defence force"), max_length=120, blank=True)
    coast_guard_name = models.CharField(_("Coast guard"), max_length=120)
    operations_centre_name = models.CharField(_("Emergency operations centre"), max_length=120)
    ptwc_phone = models.CharField(_("PTWC's telephone number"), max_length=32, default="+1 808 725 6300")
    ptwc_phone_confirmed = models.BooleanField(_("PTWC has confirmed this number to us"), default=False)

    standing_order = models.CharField(
        _("Standing order"), max_length=12, choices=StandingOrder, default=StandingOrder.NONE
    )
    hold_off = models.PositiveIntegerField(_("Hold-off, in seconds"), default=120)
    chase_officer_after = models.PositiveIntegerField(
        _("Seconds without a decision before the next person on the roster is rung"), default=120
    )
    lead_time = models.PositiveSmallIntegerField(_("Lead time for a distant wave, in minutes"), default=180)
    update_every = models.PositiveSmallIntegerField(_("Minutes between public updates"), default=30)
    shows_assessing = models.BooleanField(
        _("The status page says by itself that a threat is being assessed"), default=True
    )
    level_names = models.JSONField(_("Names of the levels"), default=dict, blank=True)  # by level, then by language
    areas_complete = models.BooleanField(_("Attachment B lists every vulnerable area"), default=False)
    confirm_every_days = models.PositiveSmallIntegerField(_("Days between checks of a partner's details"), default=90)
    ask_to_confirm = models.BooleanField(_("Text each partner a link when their check is due"), default=False)
    reviewed_at = models.DateTimeField(null=True, editable=False)  # when the Director last saved these settings
    wording_stamp = models.CharField(max_length=16, default="", db_default="", editable=False)  # see languages.loaded

    class Meta:
        verbose_name_plural = "countries"
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_country")]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.wording_stamp:  # writing an older one back would hide a change from a process that still holds it
            self.wording_stamp = secrets.token_hex(8)
        super().save(*args, **kwargs)

    @classmethod
    def from_db(cls, *args: Any, **kwargs: Any) -> Self:
        country = super().from_db(*args, **kwargs)
        if "wording_stamp" in vars(country):
            loaded.follow(country.wording_stamp)
        return country

    @classmethod
    def for_languages(cls) -> "Country | None":
        """Only what its languages need, which is quicker to read. None before set-up."""
        return cls.objects.only("languages", "wording_stamp").first()

    @classmethod
    def current(cls) -> "Country":
        return cls.objects.get(pk=1)

    @property
    def territory(self) -> Territory:
        return TERRITORIES[self.code]

    @property
    def dialling_region(self) -> str:
        """Whose numbering plan a local number follows. Bonaire, Saba and Sint Eustatius share one."""
        return self.code.partition("-")[0]

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def language(self) -> str:
        return str(self.languages[0]) if self.languages else "en"

    @property
    def desk_language(self) -> str:
        """For the log, and for staff who have chosen none: the first of the country's that their pages have."""
        theirs = (code for code in self.languages if known.fallback_of(code) == code)
        return str(next(theirs, known.fallback_of(self.language)))

    def language_for(self, chosen: str) -> str:
        """That of a partner's messages. `chosen` is from the directory, and may be blank or withdrawn."""
        return known.usable(chosen or self.language)

    def language_of(self, person: Contact | Staff) -> str:
        return (
            (person.language or self.desk_language) if isinstance(person, Staff) else self.language_for(person.language)
        )

    @contextmanager
    def localised(self, language: str = "") -> Iterator[None]:
        """Activate the country's time zone, and the language given or else the staff's. A worker's has neither."""
        with translation.override(language or self.desk_language), timezone.override(self.zone):
            yield
