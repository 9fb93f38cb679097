from datetime import UTC, datetime, time, timedelta
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletins.reader import MAX_BYTES
from contacts.levels import LONGEST_BETWEEN_UPDATES
from contacts.models import Contact, PartnerGroup, VulnerableArea
from sop.models import Action, Sop
from sop.protocol.felt import STRONG_SIGNS
from sop.rules.audience import EACH_AUTHORITY
from sop.rules.position import BY_ZONE, MAY_ADD_STATEMENT, Order
from sop.telling import wording
from sop.telling.announcements import LONGEST, Addressees
from sop.telling.audiences import LABELS
from sop.tracking.regrouping import Reading


def reason_field(*, required: bool) -> forms.CharField:
    return forms.CharField(
        label=_("Reason"),
        required=required,
        max_length=500,
        error_messages={"required": _("Give a short reason.")},
        widget=forms.TextInput({"autocomplete": "off"}),
    )


class ConfirmationForm(forms.Form):
    """Carries the revision of the event that the person was looking at."""

    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**31 - 1)
    reason = reason_field(required=False)


class DecisionForm(ConfirmationForm):
    """The page shows several decisions at once, so its `zones` and `with_statement` end in `-ACTION`."""

    overtaken = False
    action = forms.ChoiceField(choices=Action, error_messages={"required": _("Choose a decision.")})
    areas = forms.ModelMultipleChoiceField(VulnerableArea.objects.all(), required=False)
    with_devices = forms.BooleanField(required=False)
    message = forms.CharField(
        label=_("Your own words"),
        help_text=_("They go to everyone who gets this. With a public statement, they go on the status page too."),
        required=False,
        max_length=LONGEST,
        widget=forms.Textarea({"rows": 2}),
    )
    update_in = forms.IntegerField(
        label=_("Minutes to the next public update, if not the usual time"),
        required=False,
        min_value=10,
        max_value=LONGEST_BETWEEN_UPDATES,
    )

    def order(self) -> Order:
        """From whatever is valid so far, so that a preview needs no more than the decision."""
        self.is_valid()
        given = self.cleaned_data
        action = given.get("action", "")
        return Order(
            action,
            self._zones(action),
            with_statement=any(map(self.data.get, ("with_statement", f"with_statement-{action}")))
            and action in MAY_ADD_STATEMENT,
            with_devices=given.get("with_devices", False),
            message=" ".join(given.get("message", "").split()),
            update_in=given.get("update_in"),
        )

    def _zones(self, action: str) -> frozenset[int] | None:
        if action == Action.EVACUATE_AREAS:
            return frozenset(area.pk for area in self.cleaned_data.get("areas", ()))
        posted = self.data.getlist(f"zones-{action}") or self.data.getlist("zones")  # type: ignore[attr-defined]
        offered = self.data.get(f"offered-{action}")  # how many there were to tick
        if action not in BY_ZONE or not (posted or offered) or offered == str(len(posted)):
            return None
        return frozenset(int(zone) if zone.isdecimal() and len(zone) < 16 else -1 for zone in posted)


class AnswerForm(forms.Form):
    answer = forms.CharField(
        label=_("What did they say?"),
        help_text=_("It goes on the checklist and in the log. It changes no verdict, and is sent to nobody."),
        required=False,
        max_length=1000,
        widget=forms.Textarea({"rows": 3, "autofocus": True}),
    )


class AnnouncementForm(forms.Form):
    text = forms.CharField(
        label=_("Your message"),
        help_text=_("It is sent as you write it, and is not translated."),
        max_length=LONGEST,
        widget=forms.Textarea({"rows": 3}),
    )
    public = forms.BooleanField(
        label=_("The public: the status page, the media and the cell providers"), required=False
    )
    staff = forms.BooleanField(label=_("Our own staff"), required=False)
    audiences = forms.MultipleChoiceField(
        label=_("Kinds of partner"),
        choices=[(each.value, label) for each, label in LABELS.items() if each not in EACH_AUTHORITY],
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    groups = forms.ModelMultipleChoiceField(
        PartnerGroup.objects.all(), label=_("Groups"), required=False, widget=forms.CheckboxSelectMultiple
    )
    partners = forms.ModelMultipleChoiceField(
        Contact.objects.active(), label=_("Partners"), required=False, widget=forms.CheckboxSelectMultiple
    )
    urgent = forms.BooleanField(label=_("Ring them too, and chase them until they acknowledge"), required=False)
    send = forms.SlugField(required=False, max_length=40)

    def clean_text(self) -> str:
        return " ".join(self.cleaned_data["text"].split())

    def addressees(self) -> Addressees:
        given = self.cleaned_data
        groups, partners = ([row.pk for row in given[name]] for name in ("groups", "partners"))
        return Addressees(given["audiences"], groups, partners, given["staff"], given["public"])


class ChangeSopForm(forms.Form):
    sop = forms.ChoiceField(label=_("Work this SOP instead"), widget=forms.RadioSelect)
    reason = reason_field(required=True)

    def __init__(self, data: Any, sops: list[str]) -> None:
        super().__init__(data)
        self.fields["sop"].choices = [(sop, Sop(sop).label) for sop in sops]  # type: ignore[attr-defined]


class BulletinForm(forms.Form):
    text = forms.CharField(
        label=_("Paste the whole bulletin"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 14, "spellcheck": "false", "autofocus": True}),
    )
    file = forms.FileField(
        label=_("Or choose a file"), required=False, help_text=_("A text file or a saved e-mail, up to 10 MB.")
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["text"].validators = []  # a NUL in a damaged bulletin is no reason to turn it away

    def clean_file(self) -> "UploadedFile | None":
        file = self.cleaned_data["file"]
        if file and file.size > MAX_BYTES:
            raise forms.ValidationError(_("The file is over 10 MB. Paste the bulletin's text instead."))
        return file

    def clean(self) -> None:
        if not self.errors and not self.cleaned_data["text"].strip() and not self.cleaned_data["file"]:
            raise forms.ValidationError(_("Paste a bulletin or choose a file."))


class FeltForm(forms.Form):
    signs = forms.MultipleChoiceField(
        label=_("What has been seen?"),
        help_text=_("Any one of these can mean a tsunami. You need not tick any to go on."),
        choices=list(STRONG_SIGNS.items()),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    note = forms.CharField(label=_("Anything else"), required=False, max_length=500)

    def description(self) -> str:
        signs = [str(STRONG_SIGNS[sign]) for sign in self.cleaned_data["signs"]]
        return ". ".join(filter(None, [*signs, self.cleaned_data["note"]]))


class VolcanoForm(forms.Form):
    volcano = forms.CharField(label=_("Volcano"), required=False, max_length=40)
    colour = forms.ChoiceField(
        label=_("Alert colour"), required=False, choices=[("", _("Not given")), *wording.COLOURS.items()]
    )
    radius_km = forms.FloatField(label=_("Exclusion radius, in km"), required=False, min_value=0.1, max_value=500)
    note = forms.CharField(
        label=_("Who sent the notice, and what does it say?"),
        help_text=_("These words go to the civil authorities and the coast guard when you confirm a stand-by."),
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 4}),
    )

    def clean(self) -> None:
        if not self.errors and not (self.cleaned_data["volcano"] or self.cleaned_data["note"]):
            self.add_error("volcano", _("Name the volcano."))

    def details(self) -> dict[str, object]:
        return {name: value for name, value in self.cleaned_data.items() if value and name != "note"}

    def description(self) -> str:
        return str(self.cleaned_data["note"])


class ClassifyForm(forms.Form):
    reading = forms.ChoiceField(label=_("What does it say?"), choices=Reading, widget=forms.RadioSelect)
    level = forms.ChoiceField(
        label=_("If we are threatened: the forecast"),
        required=False,
        choices=[("", _("Not given")), *wording.LEVELS.items()],
    )
    arrival = forms.TimeField(
        label=_("If we are threatened: our first arrival, in UTC as printed"),
        help_text=_("For example, 1723 or 17:23."),
        required=False,
        input_formats=["%H:%M", "%H%M"],
    )

    def first_arrival(self) -> datetime | None:
        """The time of day on whichever day puts it between 6 hours ago and 18 hours ahead."""
        given: time | None = self.cleaned_data["arrival"]
        if given is None:
            return None
        earliest = timezone.now() - timedelta(hours=6)
        moment = datetime.combine(earliest.date(), given, UTC)
        return moment if moment >= earliest else moment + timedelta(days=1)
