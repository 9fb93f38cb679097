"""Writing a message by itself, checking it, and seeing who has it."""

import secrets

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.safestring import mark_safe
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from bulletins.model import Mode
from contacts.access import StaffRequest, for_officers, for_staff
from contacts.models import Contact
from dispatch.checking.reach import by_hand_only
from dispatch.console.board import render_board
from dispatch.models import Notification
from dispatch.wording.sms import plain
from sop.locking import Refused
from sop.models import Announcement, Event
from sop.telling import announcements
from sop.telling.fitting import as_sms
from sop.views.forms import AnnouncementForm


@for_officers
@never_cache
def write(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk) if pk else None
    form = AnnouncementForm(request.POST or None, initial={"partners": request.GET.getlist("partner")})
    shown: dict[str, object] = {}
    if form.is_valid() and "change" not in request.POST:
        given, to = form.cleaned_data, form.addressees()
        try:
            if given["send"]:
                sent = announcements.announce(
                    given["text"], to, by=request.user, key=given["send"], event=event, urgent=given["urgent"]
                )
                return redirect(event if event and event.is_open else sent)
            shown = _consequence(request, event, form)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    partner, notes = request.GET.get("partner", ""), Notification.objects.exclude(note="")
    is_answer = partner.isdecimal() and len(partner) < 10
    note = notes.filter(contact=int(partner), release__topic=event.topic).last() if event and is_answer else None
    context = {
        "event": event,
        "note": note,
        "form": form,
        "on_page": Announcement.objects.beside(event).last(),
        **shown,
    }
    return render(request, "sop/announce.html", context)


def _consequence(request: StaffRequest, event: Event | None, form: AnnouncementForm) -> dict[str, object]:
    mode, text = event.mode if event else Mode.LIVE, form.cleaned_data["text"]
    people = form.addressees().people(request.user)
    announcements.check_addressed(people, form.addressees())
    texts = dict.fromkeys(as_sms(each.short) for each in announcements.messages_to(people, text, request.country, mode))
    partners = (person for person in people if isinstance(person, Contact))
    return {
        "key": secrets.token_hex(12),  # of this confirmation, so that it sends once
        "people": people,
        "texts": list(texts),
        "is_cut": any(plain(text) not in each for each in texts),
        "by_hand": by_hand_only(partners, mode=mode, urgent=form.cleaned_data["urgent"]),
    }


@for_staff
@never_cache
def sent(request: StaffRequest, pk: int) -> HttpResponse:
    one = get_object_or_404(Announcement, pk=pk)
    board = render_board(one.topic, may_act=request.user.may_act, back=one.get_absolute_url())
    return render(request, "sop/announcement.html", {"announcement": one, "board": mark_safe(board)})


@for_officers
@require_POST
def take_down(request: StaffRequest, pk: int) -> HttpResponse:
    one = get_object_or_404(Announcement, pk=pk)
    announcements.take_down(one, request.user)
    return redirect(one.event if one.event and one.event.is_open else one)
