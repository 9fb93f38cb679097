"""The call list: one partner at a time, with their numbers, their script and a button for each outcome."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.db.models import Count
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from contacts.access import StaffRequest, for_officers
from dispatch.call_forms import CallForm
from dispatch.chasing import call_list
from dispatch.chasing.acknowledgements import add_note
from dispatch.chasing.call_list import CallList
from dispatch.console import board
from dispatch.console.latest import releases_of
from dispatch.models import Notification
from dispatch.models.calling import BY_HAND, Passed
from dispatch.views.desk import about, back_of, record_contact

_RECENT = 3
_LONGEST_ID = 18


@for_officers
def work(request: StaffRequest, topic: str) -> HttpResponse:
    newest = releases_of(topic).first() if topic.isprintable() else None
    if newest is None:
        raise Http404
    if request.headers.get("HX-Request"):
        return _news(request, topic)
    calls = CallList(topic, request.user)
    frame = _addresses(request) | {"newest": newest}
    outcome = request.POST.get("outcome")
    if outcome == "again":
        calls.go_round_again()
        return redirect(request.get_full_path())
    if request.method == "POST" and outcome != "refresh":
        row, form = _named(request.POST.get("notification", ""), topic), CallForm(request.POST)
        if form.is_valid():
            _record(request, calls, row, form)
            return redirect(request.get_full_path())
        return _call(request, calls, row, form, frame)
    if place := calls.place():
        return _call(request, calls, place, CallForm(initial=request.POST.dict()), frame)
    return _end(request, calls, frame)


def _named(pk: str, topic: str) -> Notification:
    if not pk.isdecimal() or len(pk) > _LONGEST_ID:
        raise Http404
    return get_object_or_404(Notification.objects.select_related("release"), pk=pk, release__topic=topic)


def _news(request: StaffRequest, topic: str) -> HttpResponse:
    """Only the notices are redrawn. A script that changed unseen could be recorded as read when it was not."""
    context = about(_named(request.GET.get("shown", ""), topic)) | _addresses(request)
    return render(request, "dispatch/_call_news.html", context)


def _addresses(request: StaffRequest) -> dict[str, Any]:
    back = back_of(request)
    return {"back": back, "here": f"{request.path}?{urlencode({'back': back})}"}


def _record(request: StaffRequest, calls: CallList, row: Notification, form: CallForm) -> None:
    outcome, name, note = (form.cleaned_data[field] for field in ("outcome", "name", "note"))
    if outcome in Passed.values:
        calls.pass_over(row, outcome, passes=form.cleaned_data["passes"], note=f"{name} {note}")
        messages.info(request, f"{row.organisation}: {Passed(outcome).label}")
        return
    if outcome == form.NEXT:
        add_note(row, f"{name} {note}", by=request.user)
    else:
        record_contact(request, row, outcome, name, note)
        form.save_report(row, outcome, request.user)
    if calls.move_on(row):
        text = _("Stay on the line: %(organisation)s has not heard this message. Read it too.")
        messages.warning(request, text % {"organisation": row.organisation})


def _call(
    request: StaffRequest, calls: CallList, row: Notification, form: CallForm, frame: dict[str, Any]
) -> HttpResponse:
    context = about(row) | {"form": form, "progress": calls.progress(row)}
    return render(request, "dispatch/call.html", frame | _others(calls) | context)


def _end(request: StaffRequest, calls: CallList, frame: dict[str, Any]) -> HttpResponse:
    left = calls.left()
    count = left.count()
    context = {
        "sums": calls.latest.aggregate(total=Count("pk"), acknowledged=Count("acknowledged_at")),
        "left": left[: board.ROWS],
        "left_count": count,
        "unlisted": count - board.ROWS,
        "may_go_again": left.filter(calling__passes__gte=call_list.ROUNDS).exists(),
    }
    return render(request, "dispatch/calls_end.html", frame | _others(calls) | context)


def _others(calls: CallList) -> dict[str, Any]:
    recent = calls.latest.filter(acknowledged_via__in=BY_HAND).order_by("-acknowledged_at", "-pk")
    return {"recent": recent[:_RECENT], "held": calls.held_by_others()}
