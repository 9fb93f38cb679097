"""Where the Director sets up the public site."""

import re
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from contacts import languages
from contacts.access import StaffRequest, for_director
from contacts.models import Country, Staff
from core.merging import merged
from core.names import named
from core.pages import form_page, posted
from dispatch.config import public_url
from logbook.log import record
from publish import frame, memory, status
from publish.edition import Edition
from publish.models import SiteSettings
from publish.pages import testing, wording, zones
from sop.tracking import nation

LONGEST_WORDS = 1000


class SiteForm(forms.Form):
    shows_zones = forms.BooleanField(
        label=_("Publish the zones, their map and their safe places"),
        help_text=_("People will go where this tells them, so check the preview first."),
        required=False,
    )
    help_phone = forms.CharField(
        label=_("Telephone number for people who need help to move"),
        help_text=_("Shown on the visitors' page. Give only a number that is answered at any hour."),
        required=False,
        max_length=30,
        widget=forms.TelInput,
    )

    def __init__(self, data: Any, site: SiteSettings, country: Country) -> None:
        super().__init__(data, initial={"shows_zones": site.shows_zones, "help_phone": site.help_phone})
        self.site, self.languages, names = site, country.languages or [country.language], languages.names()
        for code in self.languages:
            self.fields[f"words_{code}"] = forms.CharField(
                label=_("Local advice on the visitors' page (%(language)s)") % {"language": names.get(code, code)},
                required=False,
                max_length=LONGEST_WORDS,
                initial=site.local_words.get(code, ""),
                widget=forms.Textarea({"rows": 4, "lang": code}),
            )

    def clean_help_phone(self) -> str:
        number: str = self.cleaned_data["help_phone"]
        if number and not (re.fullmatch(r"\+?[0-9 ().-]+", number) and 2 <= sum(map(str.isdigit, number)) <= 15):
            raise forms.ValidationError(_("Enter one number as it is dialled, such as 511 or +1 246 555 0100."))
        return number

    @transaction.atomic
    def save(self, by: Staff) -> None:
        site, given = self.site, self.cleaned_data
        site.shows_zones, site.help_phone = given["shows_zones"], given["help_phone"]
        site.local_words = site.local_words | {code: given[f"words_{code}"] for code in self.languages}
        site.save()
        shown = _("Public site saved, with the zones published")
        summary = shown if site.shows_zones else _("Public site saved, with the zones not published")
        record("public_site.changed", summary, by=by, help_phone=site.help_phone, local_words=site.local_words)
        memory.forget_on_commit()


@for_director
def site_settings(request: StaffRequest) -> HttpResponse:
    form = merged(request, SiteForm(posted(request), SiteSettings.current(), request.country))
    base, names = public_url() or request.build_absolute_uri("/")[:-1], languages.names()
    return form_page(
        request,
        form,
        lambda: form.save(request.user),
        back=request.path,
        template="publish/staff/site.html",
        snippets=[(code, names.get(code, code), _snippet(base, request.country, code)) for code in form.languages],
        has_address=bool(public_url()),
    )


@for_director
def preview(request: StaffRequest) -> HttpResponse:
    """The zones as the public would have them, whether or not they are published."""
    country, language = request.country, translation.get_language()
    pages = zones.paged(nation.national(country), with_places=True)
    context = frame.context(status.position(country), country.language, "", stale=False)
    rows = [row for page in pages for row in zones.rows(page, country, language)]
    return render(request, "publish/staff/preview.html", context | {"bare": True, "language": language, "zones": rows})


@for_director
@require_POST
def test(request: StaffRequest) -> HttpResponse:
    if missing := testing.missing(Edition()):
        summary = _("These public pages cannot be drawn, or are not in the public folder: %(pages)s.")
        messages.error(request, said := summary % {"pages": named(missing)})
    else:
        messages.success(request, said := str(_("Every public page was drawn, and is in the public folder.")))
    record("public_site.tested", said, by=request.user)
    return redirect("public_site")


def _snippet(base: str, country: Country, language: str) -> str:
    with country.localised(language):
        title = wording.title(country)
    frame_tag = '<iframe src="{}" title="{}" width="100%" height="130" style="border:0"></iframe>'
    # Joined to a plain string, so that the page shows the code as text.
    return "".join(format_html(frame_tag, base + reverse("publish:banner_in", args=[language]), title))
