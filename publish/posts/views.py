"""The page for posting a statement by hand, and what it and the console's panels fetch and post to."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from contacts.access import StaffRequest, for_officers, for_staff
from publish.models import PublicStatement
from publish.posts import by_hand, card, console, deleting, reminders
from publish.statements.notices import notice
from sop.locking import Refused
from sop.models import Announcement, Event


@for_staff
@never_cache
def page(request: StaffRequest, slug: str) -> HttpResponse:
    """It keeps to its own statement, so that a tick meant for this one cannot land on a newer."""
    statement = get_object_or_404(PublicStatement, slug=slug)
    context = console.panel_context(statement)
    context |= {
        "drafts": [] if context["objection"] else console.drafts(statement),
        "newer": statement.replaced_by(),
        "back": _console(statement.event),
    }
    return render(request, "publish/staff/post_by_hand.html", context)


@for_staff
@never_cache
def picture(request: StaffRequest, slug: str, language: str) -> HttpResponse:
    statement = get_object_or_404(PublicStatement, slug=slug)
    if objection := by_hand.objection(statement):
        return HttpResponse(str(objection.label), status=410, content_type="text/plain; charset=utf-8")
    return HttpResponse(card.png(notice(statement, language)), content_type="image/png")


@for_staff
@never_cache
def of_message(request: StaffRequest, pk: int) -> HttpResponse:
    """The panel, for the page of an officer's message."""
    message = get_object_or_404(Announcement, pk=pk)
    statement = console.newest(rehearsal=bool(message.event and message.event.is_rehearsal))
    is_shown = statement and statement.at >= message.at and message.shown
    panel = console.drawn(statement) if statement and is_shown else ""
    return HttpResponse(reminders.of_message(message, request.user) + panel)


@for_officers
@require_POST
def tick(request: StaffRequest, slug: str, is_done: bool) -> HttpResponse:
    statement = get_object_or_404(PublicStatement, slug=slug)
    try:
        by_hand.set_done(statement, is_done, by=request.user)
    except Refused as refusal:
        messages.error(request, str(refusal))
    if is_done and statement.replaced_by():
        messages.warning(request, _("A newer statement has replaced the one that you posted. Post the newer one too."))
    return redirect(_console(statement.event))


@for_officers
@require_POST
def deleted(request: StaffRequest, pk: int) -> HttpResponse:
    message = get_object_or_404(Announcement, pk=pk)
    deleting.set_done(message, by=request.user)
    return redirect(_console(message.event))


def _console(event: Event | None) -> str:
    return event.get_absolute_url() if event and event.is_open else reverse("sop:console")
