"""The Director's pages for added languages."""

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from adaptation import script_editing
from adaptation.languages import editing, standing
from adaptation.languages.forms import CheckForm, LanguageForm, WordingForm
from contacts import languages
from contacts.access import StaffRequest, for_director
from contacts.languages import phrases
from contacts.languages.voices import voice_of
from contacts.models import Contact, Language, ScriptVersion
from contacts.script_texts import SCRIPTS
from contacts.scripts import has_wording
from core.merging import merged
from core.pages import bound, form_page
from dispatch.releasing import own_phone
from dispatch.wording import sms


@for_director
def overview(request: StaffRequest) -> HttpResponse:
    added = list(Language.objects.all())
    ours, taken = phrases.offered_in(request.country.code), {each.code for each in added}
    drafts = [(code, name, code in ours) for code, (name, _where) in phrases.DRAFTED.items() if code not in taken]
    context = {"every": added, "drafts": sorted(drafts, key=lambda row: not row[2])}
    return render(request, "adaptation/languages.html", context)


@for_director
def add(request: StaffRequest) -> HttpResponse:
    initial = {"fallback": request.country.desk_language}
    if (code := request.GET.get("code", "")) in phrases.DRAFTED:
        initial |= {"code": code, "name": phrases.DRAFTED[code][0]}
    form = LanguageForm(*bound(request), initial=initial)
    return form_page(
        request,
        form,
        lambda: editing.save(form.instance, request.user),
        title=_("Add a language"),
        intro=_("It is not used until you have marked it as checked."),
        back=_page(form.instance) if form.is_valid() else reverse("adaptation:languages"),
    )


@for_director
def detail(request: StaffRequest, code: str) -> HttpResponse:
    language, names = get_object_or_404(Language, code=code), languages.every_name()
    parts, spoken = standing.parts(language), languages.spoken_for(code)
    context = {
        "added": language,
        "parts": parts,
        "needs_check": not language.in_use or any(part.unchecked for part in parts),
        "spoken": names[spoken] if spoken != code else "",
        "has_voice": bool(voice_of(code)),
        "loses_letters": sms.letters_lost(" ".join([language.name, *language.wording.values()])),
        "is_public": code in request.country.languages,
        "partners": Contact.objects.active().filter(language=code).count(),
    }
    return render(request, "adaptation/language.html", context)


@for_director
def change(request: StaffRequest, code: str) -> HttpResponse:
    language = get_object_or_404(Language, code=code)
    return form_page(
        request,
        merged(request, LanguageForm(*bound(request), instance=language)),
        lambda: editing.save(language, request.user),
        title=language.name,
        back=_page(language),
    )


@for_director
def wording(request: StaffRequest, code: str, part: str) -> HttpResponse:
    language = get_object_or_404(Language, code=code)
    if part not in phrases.PARTS:
        raise Http404
    context = {"added": language, "title": phrases.PARTS[part]}
    if part == "scripts":
        context |= {"back": _page(language), "rows": _scripts(request, language)}
        return render(request, "adaptation/language_scripts.html", context)
    form = merged(request, WordingForm(*bound(request), language=language, part=part))
    return form_page(
        request,
        form,
        lambda: editing.reword(language, form.changes, request.user),
        back=_page(language),
        template="adaptation/language_wording.html",
        added=language,
        title=context["title"],
    )


def _scripts(request: StaffRequest, language: Language) -> list[dict[str, object]]:
    """Each as it would be sent once the drafts are checked."""
    own = {version.key: version for version in ScriptVersion.objects.filter(language=language.code)}
    with standing.proofing(language.code):
        drafted = {
            key: script.shipped(request.country.name)
            for key, script in SCRIPTS.items()
            if has_wording(script, language.code)
        }
    rows, unchecked = [], language.unchecked_drafts
    for key, script in SCRIPTS.items():
        words = {"short": own[key].short, "full": own[key].full} if key in own else drafted.get(key)
        problems = script_editing.preview(key, language.code, **words).problems if words else {}
        rows.append(
            {
                "key": key,
                "script": script,
                "english": script.english(),
                "words": words,
                "is_own": key in own,
                "is_unchecked": any(form in unchecked for form in script.english()),
                "problems": [each for causes in problems.values() for each in causes],
            }
        )
    return rows


@for_director
def check(request: StaffRequest, code: str) -> HttpResponse:
    language = get_object_or_404(Language, code=code)
    form = CheckForm(*bound(request), initial={"drafts": editing.digest_of_drafts(language)})
    parts = standing.parts(language)
    intro = _(
        "A wrong word in a warning can kill. Model-written drafts that this brings into use: %(count)d. "
        "Your name and the time go in the log."
    )
    return form_page(
        request,
        form,
        lambda: editing.mark_checked(language, request.user, form.cleaned_data["drafts"]),
        title=_("Mark %(language)s as checked") % {"language": language},
        intro=intro % {"count": sum(part.unchecked for part in parts)},
        submit=_("Mark as checked"),
        template="adaptation/language_check.html",
        gaps=standing.gaps(language),
        back=_page(language),
    )


@for_director
def withdraw(request: StaffRequest, code: str) -> HttpResponse:
    language = get_object_or_404(Language, code=code)
    values = {"language": language, "fallback": language.get_fallback_display()}
    if language.checked_at:
        title, submit = _("Withdraw %(language)s") % values, _("Withdraw")
        intro = _(
            "New messages to its partners, and public alerts, go in %(fallback)s instead. Those already released go "
            "on as they are. Its wording is kept."
        )
    else:
        title, submit = _("Remove %(language)s") % values, _("Remove")
        intro = _("It has never been used. Any wording that you have entered for it is deleted.")
    return form_page(
        request,
        forms.Form(*bound(request)),
        lambda: editing.withdraw(language, request.user),
        title=title,
        intro=intro % values,
        submit=submit,
        danger=True,
        back=reverse("adaptation:languages"),
    )


@for_director
@require_POST
def test(request: StaffRequest, code: str) -> HttpResponse:
    language, person = get_object_or_404(Language, code=code), request.user
    if not language.in_use:
        messages.error(request, _("It is not used until you have marked it as checked."))
    elif not person.mobile:
        messages.error(request, _("Enter your mobile number under Your account first."))
    else:
        own_phone.send_test(person, mobile=person.mobile, email="", ring=True, language=code)
        return redirect("dispatch:test")
    return redirect(_page(language))


def _page(language: Language) -> str:
    return reverse("adaptation:language", args=[language.code])
