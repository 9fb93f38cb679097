"""Import, with a preview, and export."""

import base64
import binascii

from django import forms
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from contacts.access import StaffRequest, for_director
from contacts.sheets import cells, exporting, importing, preview
from contacts.sheets.choices import Choices
from contacts.sheets.plans import Plan
from core.pages import bound, download
from logbook import log

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("Spreadsheet"), help_text=_("An Excel workbook (.xlsx) or a CSV file, of up to 2 MB and 5,000 rows.")
    )


@for_director
def upload(request: StaffRequest) -> HttpResponse:
    """A file's first preview, or another one after a choice was changed."""
    if "content" in request.POST:
        content, choices = content_in(request), preview.choices_in(request.POST)
    else:
        form = UploadForm(*bound(request))
        if not form.is_valid():
            return render(request, "contacts/import.html", {"form": form})
        content, choices = form.cleaned_data["file"].read(cells.MOST_BYTES + 1), Choices(attended=True)
    return _preview(request, importing.plan_import(content, choices), content)


@for_director
@require_POST
def apply(request: StaffRequest) -> HttpResponse:
    content, choices = content_in(request), preview.choices_in(request.POST)
    previewed = request.POST.get("previewed", "")
    plan, done = importing.apply_import(content, request.user, previewed, choices)
    if done or (plan.is_ready and not plan.has_effect):
        messages.success(request, plan.summary)
        return redirect("contacts:directory")
    if not choices.attended:
        plan = importing.plan_import(content, Choices(attended=True))
    if not plan.errors and plan.fingerprint == previewed:
        messages.warning(request, _("Nothing was imported. Say what to do with the numbers that are not read."))
    elif not plan.errors and request.POST.get("shown") not in (None, preview.digest(plan)):
        messages.warning(request, _("Nothing was imported yet. This is the preview with your new choices."))
    elif not plan.errors:
        messages.warning(request, _("The directory has changed since the preview. Check this new one."))
    return _preview(request, plan, content)


def content_in(request: StaffRequest) -> bytes:
    try:
        return base64.b64decode(request.POST.get("content", ""))
    except (binascii.Error, ValueError):
        raise BadRequest from None


def _preview(request: StaffRequest, plan: Plan, content: bytes) -> HttpResponse:
    # The file is embedded in the page, so an abandoned preview leaves nothing on the server.
    context = {"plan": plan, "content": base64.b64encode(content).decode(), **preview.context(plan)}
    if plan.errors:
        return render(request, "contacts/import.html", context | {"form": UploadForm()})
    return render(request, "contacts/preview.html", context)


@for_director
def export(request: StaffRequest, kind: str, blank: bool = False) -> HttpResponse:
    if kind not in ("csv", "xlsx"):
        raise Http404
    rows, name = [], f"directory-template.{kind}"
    if not blank:
        rows, name = exporting.directory_rows(), f"directory-{timezone.localdate()}.{kind}"
        log.record("directory.exported", _("Exported the directory"), by=request.user)
    if kind == "xlsx":
        return download(exporting.as_xlsx(rows), XLSX, name)
    # Excel needs the byte-order mark to read accents.
    return download(exporting.as_csv(rows).encode("utf-8-sig"), "text/csv; charset=utf-8", name)
