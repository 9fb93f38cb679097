from collections.abc import Collection

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from contacts.languages import LONGEST_CODE, phrases, rules
from contacts.languages.catalogue import Catalogue
from contacts.models.scripts import ScriptVersion
from contacts.models.staff import Staff
from contacts.script_texts import SCRIPTS


class Language(models.Model):
    """One that the Director has added for messages and the public site. Change it through `adaptation.languages`."""

    code = models.CharField(_("Code"), max_length=LONGEST_CODE, unique=True)
    name = models.CharField(_("Its own name"), max_length=40)
    right_to_left = models.BooleanField(_("It is written from right to left"), default=False)
    fallback = models.CharField(_("Where it has no wording, use"), max_length=LONGEST_CODE, choices=settings.LANGUAGES)
    spoken = models.CharField(_("Calls are spoken in"), max_length=LONGEST_CODE, blank=True)

    # Both by the English. The drafts are copied when they are checked, so a later release cannot change what is sent.
    checked_drafts = models.JSONField(default=dict, editable=False)
    own_wording = models.JSONField(default=dict, editable=False)

    in_use = models.BooleanField(default=False, editable=False)
    checked_at = models.DateTimeField(null=True, editable=False)
    checked_by = models.ForeignKey(Staff, models.PROTECT, null=True, editable=False, related_name="+")

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.name

    @property
    def wording(self) -> dict[str, str]:
        return rules.sound(self.checked_drafts | self.own_wording)

    @property
    def unchecked_drafts(self) -> dict[str, str]:
        """Those that are new or changed since the last check, where the Director has no wording of their own."""
        return {
            key: text
            for key, text in rules.sound(phrases.draft_of(self.code)).items()
            if key not in self.own_wording and self.checked_drafts.get(key) != text
        }

    def scripts_lacking(self, worded: Collection[str]) -> list[str]:
        """The keys of those that the Director has not worded, and that lack a form among these strings."""
        own = set(ScriptVersion.objects.filter(language=self.code).values_list("key", flat=True))
        return [
            key
            for key, script in SCRIPTS.items()
            if key not in own and not all(form in worded for form in script.english())
        ]

    def catalogue(self, *, with_drafts: bool = False) -> Catalogue:
        """One that has never been checked has no wording, even of the Director's, except to try it out."""
        wording = self.wording | self.unchecked_drafts if with_drafts else self.wording if self.checked_at else {}
        about = self.code, self.name, self.right_to_left, self.fallback, self.spoken
        return Catalogue(
            *about,
            was_checked=bool(self.checked_at),
            in_use=self.in_use,
            has_every_script=not self.scripts_lacking(wording),
            wording=wording,
        )
