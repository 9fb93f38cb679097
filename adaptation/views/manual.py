"""The manual: on screen, as a PDF, and the focal point's details that it prints."""

from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from adaptation import manual, manual_pages
from adaptation.models import FocalPoint, Printing
from contacts import changes
from contacts.access import StaffRequest, for_director, for_officers, for_staff
from contacts.forms.fields import NumbersForm
from core.merging import merged
from core.pages import bound, download, form_page
from core.pdf import PdfUnavailable


class FocalPointForm(NumbersForm):
    number_fields = ("phone", "second_phone", "third_phone", "fax", "second_fax", "third_fax")

    class Meta:
        model = FocalPoint
        fields = "__all__"
        widgets = {"address": forms.Textarea({"rows": 4})}


class EditionForm(forms.Form):
    language = forms.ChoiceField(label=gettext_lazy("Language"), choices=settings.LANGUAGES)
    paper = forms.ChoiceField(
        label=gettext_lazy("Paper"), choices=[("letter", gettext_lazy("US Letter")), ("a4", "A4")]
    )


def _edition(request: StaffRequest) -> dict[str, str]:
    """The chosen language and paper size, with defaults."""
    form = EditionForm(request.POST or request.GET)
    form.is_valid()
    return {"language": request.user.language or request.country.desk_language, "paper": "letter"} | form.cleaned_data


@for_staff
def overview(request: StaffRequest, failure: str = "") -> HttpResponse:
    last = Printing.objects.last()
    # A download leaves the page as it is, so the page asks whether there has been a printing since.
    if request.headers.get("HX-Request") and request.GET.get("printing") == str(last.pk if last else 0):
        return HttpResponse(status=204)
    context = {
        "form": EditionForm(initial=_edition(request)),
        "staleness": manual.staleness(),
        "last": last,
        "failure": failure,
    }
    return render(request, "adaptation/manual.html", context, status=503 if failure else 200)


@for_staff
def on_screen(request: StaffRequest) -> HttpResponse:
    return HttpResponse(manual_pages.as_html(manual.Manual(), _edition(request)["language"], on_screen=True))


@for_staff
def pdf(request: StaffRequest) -> HttpResponse:
    """A copy to read. It is not recorded as printed."""
    return _pdf(request, manual.Manual())


@for_officers
@require_POST
def print_it(request: StaffRequest) -> HttpResponse:
    contents, language = manual.Manual(), _edition(request)["language"]
    if "from_browser" in request.POST:
        manual.record_printing(contents, request.user, language)
        messages.success(request, _("Recorded as printed."))
        return redirect("adaptation:manual")
    response = _pdf(request, contents)
    if response.status_code == 200:
        manual.record_printing(contents, request.user, language)
    return response


def _pdf(request: StaffRequest, contents: manual.Manual) -> HttpResponse:
    edition = _edition(request)
    try:
        content = manual_pages.as_pdf(contents, **edition)
    except PdfUnavailable as failure:
        return overview(request, str(failure))
    return download(content, "application/pdf", f"tsunami-manual-{timezone.localdate()}-{edition['language']}.pdf")


@for_director
def focal_point(request: StaffRequest) -> HttpResponse:
    details = FocalPoint.current()
    return form_page(
        request,
        merged(request, FocalPointForm(*bound(request), instance=details)),
        lambda: changes.save(details, request.user),
        title=_("The focal point's details"),
        intro=_("They fill in the manual's contact form for PTWC. Send PTWC a new form whenever they change."),
        back=reverse("adaptation:manual"),
    )
