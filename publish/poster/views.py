"""The staff's page for a zone's poster, and the PDF."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from contacts import languages
from contacts.access import StaffRequest, for_staff
from contacts.models import Country, VulnerableArea
from contacts.safe_places.ground import Ground
from core.pages import download
from core.pdf import PdfUnavailable
from publish.poster.page import Poster


class EditionForm(forms.Form):
    language = forms.ChoiceField(label=_("Language"))
    second = forms.ChoiceField(label=_("Second language"), required=False)
    paper = forms.ChoiceField(
        label=_("Paper"),
        choices=[("a3", "A3"), ("tabloid", _("Tabloid (11 × 17 in)")), ("a4", "A4"), ("letter", _("US Letter"))],
        help_text=_("A3 and Tabloid are made to be read from two metres, and the smaller sizes from closer."),
    )

    def __init__(self, country: Country, query: dict[str, Any]) -> None:
        codes, names = country.languages or [country.language], languages.names()
        first = query.get("language", codes[0])
        second = next((code for code in codes if code != first), "")
        super().__init__({"language": first, "second": second, "paper": "a3"} | query)
        offered = [(code, names.get(code, code)) for code in codes]
        self.fields["language"].choices = offered  # type: ignore[attr-defined]
        self.fields["second"].choices = [("", "–"), *offered]  # type: ignore[attr-defined]
        if len(codes) == 1:
            del self.fields["second"]

    def poster(self, zone: VulnerableArea, country: Country) -> Poster | None:
        if not self.is_valid():
            return None
        chosen = filter(None, (self.cleaned_data["language"], self.cleaned_data.get("second")))
        return Poster(zone, country, list(dict.fromkeys(chosen)), self.cleaned_data["paper"])


@for_staff
def choose(request: StaffRequest, pk: int, failure: str = "") -> HttpResponse:
    zone, form = get_object_or_404(VulnerableArea, pk=pk), EditionForm(request.country, request.GET.dict())
    poster, ground = form.poster(zone, request.country), Ground(request.country.territory)
    cautions = [caution for place in zone.safe_places.all() for caution in ground.cautions(place)]
    context = {"zone": zone, "form": form, "poster": poster, "cautions": cautions, "failure": failure}
    return render(request, "publish/staff/poster.html", context, status=503 if failure else 200 if poster else 400)


@for_staff
def pdf(request: StaffRequest, pk: int) -> HttpResponse:
    zone = get_object_or_404(VulnerableArea, pk=pk)
    poster = EditionForm(request.country, request.GET.dict()).poster(zone, request.country)
    if poster is None:
        return choose(request, pk)
    try:
        content = poster.as_pdf()
    except PdfUnavailable as failure:
        return choose(request, pk, str(failure))
    return download(content, "application/pdf", f"poster-{slugify(zone.name)}-{'-'.join(poster.languages)}.pdf")
