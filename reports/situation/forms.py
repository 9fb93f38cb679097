from typing import Any

from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from reports.forms import addresses_in
from reports.situation.paragraphs import LONGEST

MOST_ADDRESSES = 100


class _Paragraph(forms.CharField):
    def to_python(self, value: Any) -> str:
        """Line breaks would let a short text fill a page."""
        return " ".join((super().to_python(value) or "").split())

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        """No `maxlength`, at which a browser would cut a pasted text short without a word."""
        return {"rows": 8}


class ParagraphForm(forms.Form):
    text = _Paragraph(label=gettext_lazy("Your paragraph"), max_length=LONGEST, required=False, widget=forms.Textarea)
    basis = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        hint = _("One paragraph of at most %(longest)d characters. Empty the box to remove it.")
        self.fields["text"].help_text = hint % {"longest": LONGEST}


class ListForm(forms.Form):
    addresses = forms.CharField(
        label=gettext_lazy("E-mail addresses"),
        help_text=gettext_lazy("Such as the Prime Minister's office and CDEMA, one to a line."),
        required=False,
        widget=forms.Textarea({"rows": 10}),
    )

    def clean_addresses(self) -> list[str]:
        addresses = list(dict.fromkeys(address.lower() for address in addresses_in(self.cleaned_data["addresses"])))
        if len(addresses) > MOST_ADDRESSES:
            raise forms.ValidationError(_("The list can hold at most %(most)d addresses.") % {"most": MOST_ADDRESSES})
        return addresses


class SendForm(forms.Form):
    """Which report the Director was looking at."""

    number = forms.IntegerField(min_value=1, max_value=10**6)
    basis = forms.CharField()
