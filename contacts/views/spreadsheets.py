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
from contacts.sheets import cells, exporting, importing
from core.pages import bound, download
from logbook import log

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("Spreadsheet"), help_text=_("An Excel workbook (.xlsx) or a CSV file, of up to 2 MB and 5,000 rows.")
    )


@for_director
def upload(request: StaffRequest) -> HttpResponse:
    form = UploadForm(*bound(request))
    if not form.is_valid():
        return render(request, "contacts/import.html", {"form": form})
    content = form.cleaned_data["file"].read(cells.MOST_BYTES + 1)
    return _preview(request, importing.plan_import(content), content)


@for_director
@require_POST
def apply(request: StaffRequest) -> HttpResponse:
    try:
        content = base64.b64decode(request.POST.get("content", ""))
    except (binascii.Error, ValueError):
        raise BadRequest from None
    plan, done = importing.apply_import(content, request.user, request.POST.get("previewed", ""))
    if done or not (plan.errors or plan.added or plan.changed):
        messages.success(request, plan.summary)
        return redirect("contacts:directory")
    if not plan.errors:
        messages.warning(request, _("The directory has changed since the preview. Check this new one."))
    return _preview(request, plan, content)


def _preview(request: StaffRequest, plan: importing.Plan, content: bytes) -> HttpResponse:
    if plan.errors:
        return render(request, "contacts/import.html", {"form": UploadForm(), "plan": plan})
    # The file is embedded in the preview page, so an abandoned preview leaves nothing on the server.
    return render(request, "contacts/preview.html", {"plan": plan, "content": base64.b64encode(content).decode()})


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
