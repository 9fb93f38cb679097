"""The country's settings and its scripts."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from contacts import changes, languages
from contacts.access import StaffRequest, for_director, for_staff
from contacts.forms.country import CountryForm, LevelsForm
from contacts.models import Country, ScriptVersion
from contacts.script_texts import SCRIPTS
from contacts.scripts import script_book
from core.merging import merged
from core.pages import bound, form_page


@for_director
def country(request: StaffRequest) -> HttpResponse:
    edited = Country.current()
    edited.reviewed_at = timezone.now()
    return form_page(
        request,
        merged(request, CountryForm(*bound(request), instance=edited)),
        lambda: changes.save(edited, request.user),
        title=_("The country and the standing order"),
        back=reverse("adaptation:guide"),
        template="contacts/logged_form.html",
        entries=changes.history(edited)[:20],
    )


@for_director
def levels(request: StaffRequest) -> HttpResponse:
    edited = Country.current()
    return form_page(
        request,
        merged(request, LevelsForm(*bound(request), instance=edited)),
        lambda: changes.save(edited, request.user),
        title=_("Levels and public updates"),
        back=reverse("adaptation:guide"),
    )


@for_staff
def scripts(request: StaffRequest) -> HttpResponse:
    language = request.GET.get("language", "")
    if language not in languages.names():
        language = request.country.language_for("")
    book = script_book()
    edited = set(ScriptVersion.objects.filter(language=language).values_list("key", flat=True))
    rows = [
        {"key": key, "script": script, "edited": key in edited, **book[key][language]}
        for key, script in SCRIPTS.items()
    ]
    context = {"rows": rows, "script_language": language, "languages": languages.names().items()}
    return render(request, "contacts/scripts.html", context)
