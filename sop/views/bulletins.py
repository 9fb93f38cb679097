"""Bringing bulletins in by hand, reading them, and correcting how they were filed."""

from functools import partial

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from bulletins.model import REHEARSALS
from contacts.access import StaffRequest, for_officers, for_staff
from core import pages
from core.containment import contained
from sop import panels
from sop.console import failures
from sop.console.evidence import changes_in_words, marked_lines
from sop.console.live import by_urgency
from sop.locking import Refused
from sop.models import Bulletin, Event, Source, Submission
from sop.protocol.felt import SCALE
from sop.receiving import intake
from sop.tracking import regrouping
from sop.tracking.first_signs import start_without_bulletin
from sop.tracking.verdicts import in_order
from sop.views.forms import BulletinForm, ClassifyForm, FeltForm, VolcanoForm


@for_officers
def enter(request: StaffRequest) -> HttpResponse:
    form = BulletinForm(request.POST, request.FILES) if request.method == "POST" else BulletinForm()
    if not form.is_valid():
        title = _("Enter a bulletin")
        return render(
            request, "core/form_page.html", {"form": form, "title": title, "submit": _("Read it"), "back": "/"}
        )
    text, file, receipts = form.cleaned_data["text"], form.cleaned_data["file"], []
    if text.strip():
        receipts += intake.receive(text.encode(), route="paste", trusted=True, by=request.user)
    if file:
        receipts += intake.receive(file.read(), route="upload", trusted=True, by=request.user, origin=file.name)
    if all(receipt.duplicate for receipt in receipts):
        messages.info(request, _("This bulletin had already come. Your copy is recorded."))
    concerned = [receipt.bulletin.event for receipt in receipts if receipt.bulletin.event]
    return redirect(min(concerned, key=by_urgency) if concerned else receipts[0].bulletin)


@for_officers
def start(request: StaffRequest, source: Source) -> HttpResponse:
    """A strong earthquake felt, or a volcano notice."""
    form = (FeltForm if source == Source.FELT else VolcanoForm)(request.POST or None)
    practice = "practice" in request.GET
    more = panels.felt_fields if source == Source.FELT else []
    if form.is_valid():
        volcano = form.details() if isinstance(form, VolcanoForm) else None
        note = form.description()
        event = start_without_bulletin(source, by=request.user, note=note, volcano=volcano, practice=practice)
        for fields in more:
            _save(fields, request, event)
        return redirect(event)
    return render(
        request,
        f"sop/{source.value}.html",
        {
            "form": form,
            "more": [failures.drawn("felt report", partial(fields.draw, request)) for fields in more],
            "scale": SCALE,
            "practice": practice,
            "rehearsing": Event.objects.open().filter(mode__in=REHEARSALS).exists(),
        },
    )


def _save(fields: panels.FeltFields, request: StaffRequest, event: Event) -> None:
    with contained("Saving the rest of a felt report"):
        fields.save(request, event)
        return
    messages.error(request, _("SOP A has started, but the earthquake's source could not be saved."))


@for_staff
def bulletin_list(request: StaffRequest) -> HttpResponse:
    page = Paginator(Bulletin.objects.defer("text").order_by("-id"), 50).get_page(request.GET.get("page"))
    return render(request, "sop/bulletins.html", {"page": page})


@for_staff
def bulletin_page(request: StaffRequest, pk: int) -> HttpResponse:
    bulletin = get_object_or_404(Bulletin, pk=pk)
    context = {
        "bulletin": bulletin,
        "lines": marked_lines(bulletin),
        "changes": changes_in_words(bulletin),
        "receipts": bulletin.receipts.select_related("submission__by").defer("submission__raw"),
        "unread": regrouping.awaits_classifying(bulletin),
    }
    return render(request, "sop/bulletin.html", context)


@for_staff
def download(request: StaffRequest, pk: int) -> HttpResponse:
    """A copy as it came, byte for byte."""
    raw = bytes(get_object_or_404(Submission, pk=pk).raw)
    return pages.download(raw, "application/octet-stream", f"received-{pk}.txt")


@for_officers
def classify(request: StaffRequest, pk: int) -> HttpResponse:
    bulletin = get_object_or_404(Bulletin, pk=pk)
    form = ClassifyForm(request.POST or None)
    if form.is_valid():
        reading, level = form.cleaned_data["reading"], form.cleaned_data["level"]
        try:
            regrouping.classify(bulletin, reading, by=request.user, level=level, first_arrival=form.first_arrival())
        except Refused as refusal:
            messages.warning(request, str(refusal))
        return redirect(bulletin.event or "sop:console")
    return render(request, "sop/classify.html", {"form": form, "bulletin": bulletin, "lines": marked_lines(bulletin)})


@for_officers
def regroup(request: StaffRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk)
    if request.method == "POST":
        try:
            if "join" in request.POST or "join" in request.GET:
                other = get_object_or_404(Event, pk__in=_ids(request, "join")[:1])
                return redirect(regrouping.merge(event, other, by=request.user))
            return redirect(regrouping.split(event, _ids(request, "bulletins"), by=request.user))
        except Refused as refusal:
            messages.error(request, str(refusal))
    context = {"event": event, "others": regrouping.joinable(event), "bulletins": in_order(event.bulletins.all())}
    return render(request, "sop/regroup.html", context)


def _ids(request: StaffRequest, name: str) -> list[int]:
    given = request.POST.getlist(name) or request.GET.getlist(name)
    return [int(value) for value in given if value.isdecimal() and len(value) < 16]
