"""What the console's panel of posts fetches and posts to."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from contacts.access import StaffRequest, for_officers, for_staff
from publish.models import PublicStatement
from publish.posts import by_hand, card, console
from publish.statements.notices import notice
from sop.locking import Refused
from sop.models import Announcement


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
    return HttpResponse(console.drawn(statement, request.user, message=pk) if statement and is_shown else "")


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
    if (message := request.POST.get("message", "")).isdecimal() and len(message) < 10:
        return redirect(get_object_or_404(Announcement, pk=int(message)))
    return redirect(statement.event if statement.event and statement.event.is_open else "sop:console")
