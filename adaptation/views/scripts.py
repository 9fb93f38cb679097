"""The script editor."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from adaptation import script_editing
from adaptation.languages.standing import proofing
from contacts import languages
from contacts.access import StaffRequest, for_director
from contacts.models import ScriptVersion
from contacts.script_texts import PLACEHOLDERS, SCRIPTS, Script
from contacts.scripts import editable, languages_in_use, script_book
from contacts.text import tidy
from core.merging import merged
from core.pages import bound, form_page


class ScriptForm(forms.Form):
    short = forms.CharField(
        label=_("Short form, for the SMS"), help_text=_("Lead with what to do."), widget=forms.Textarea({"rows": 3})
    )
    full = forms.CharField(
        label=_("Full form, for the call, the mail and the page"), widget=forms.Textarea({"rows": 8})
    )


def _named(key: str, language: str) -> Script:
    script = editable().get(key)
    if script is None or language not in languages.every_name():
        raise Http404
    return script


def _typed(data: Mapping[str, Any]) -> dict[str, str]:
    return {name: tidy(data.get(name, "")[:5000]) for name in ("short", "full")}


@for_director
def edit(request: StaffRequest, key: str, language: str) -> HttpResponse:
    script = _named(key, language)
    versions = ScriptVersion.objects.filter(key=key, language=language).select_related("created_by").reverse()
    with proofing(language):
        original = script.shipped(request.country.name)
    earlier = {str(version.pk): {"short": version.short, "full": version.full} for version in versions}
    chosen = (earlier | {"original": original}).get(request.GET.get("version", ""))
    in_force = script_book().get(key, {}).get(language) or next(iter(earlier.values()), original)
    form = merged(request, ScriptForm(*bound(request), initial=chosen or in_force), in_force)
    wording = _typed(form.data) if form.is_bound else chosen or in_force
    is_added = languages.fallback_of(language) != language
    scripts = f"{reverse('contacts:scripts')}?language={language}"
    if is_added:
        scripts = reverse("adaptation:wording", args=[language, "scripts"])
        for field in form.fields.values():
            field.widget.attrs |= {"lang": language, "dir": "auto"}
    return form_page(
        request,
        form,
        lambda: script_editing.revise(key, language, by=request.user, **wording),
        back=scripts if key in SCRIPTS else reverse("contacts:groups"),
        template="adaptation/script.html",
        key=key,
        of_group=key not in SCRIPTS,
        script=script,
        script_language=language,
        language_name=languages.every_name()[language],
        preview=script_editing.preview(key, language, **wording),
        placeholders=PLACEHOLDERS,
        versions=versions,
        original=original,
        english=script.english() if is_added else (),
        is_earlier=bool(chosen),
        other_languages=[
            (code, name)
            for code, name in languages.names().items()
            if code != language and code in languages_in_use(request.country)
        ],
    )


@for_director
@require_POST
def preview(request: StaffRequest, key: str, language: str) -> HttpResponse:
    _named(key, language)
    context = {"preview": script_editing.preview(key, language, **_typed(request.POST)), "script_language": language}
    return render(request, "adaptation/_preview.html", context)
