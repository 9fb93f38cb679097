"""The confirmations: each says what will happen, and to how many."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from contacts.access import StaffRequest, for_officers
from contacts.models import Attachment, Contact, VulnerableArea
from dispatch import config
from dispatch.models import Channel
from sop.console.preview import preview
from sop.deciding import decisions
from sop.deciding.all_clear import grounds
from sop.deciding.recommendation import choices, recommend
from sop.locking import Refused
from sop.models import Action, Event
from sop.telling.audiences import alerts_in_force
from sop.telling.messages import another_threat_stands
from sop.tracking import events
from sop.views.forms import ChangeSopForm, ConfirmationForm, DecisionForm


def _refuse(form: ConfirmationForm | ChangeSopForm, refusal: Refused, event: Event) -> None:
    form.add_error("reason" if isinstance(refusal, decisions.NeedsReason) else None, str(refusal))
    event.refresh_from_db()


def _page(request: StaffRequest, template: str, event: Event, form: object, **context: object) -> HttpResponse:
    # Webhooks need no provider, and reach no person.
    can_send = bool(config.open_channels(config.current()) - {Channel.WEBHOOK})
    shared = {"event": event, "form": form, "can_send": can_send}
    return render(request, f"sop/{template}.html", shared | context)


@for_officers
@never_cache
def decide(request: StaffRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk)
    form = DecisionForm(request.POST or None)
    overtaken = False
    if form.is_valid():
        given = form.cleaned_data
        try:
            decisions.decide(
                event,
                given["action"],
                by=request.user,
                revision=given["revision"],
                reason=given["reason"],
                area_ids=[area.pk for area in given["areas"]],
                with_devices=given["with_devices"],
            )
            return redirect(event)
        except Refused as refusal:
            overtaken = isinstance(refusal, decisions.Overtaken)
            _refuse(form, refusal, event)
    allowed = choices(event)
    if not allowed:
        messages.warning(request, _("This event has no decision to make now. Nothing was sent."))
        return redirect(event)

    recommended = recommend(event, request.country)
    allowed.sort(key=lambda action: action != recommended)  # so that a phone shows its consequence above the button
    # After the event has changed, the choice starts again from what is recommended now.
    keep = form.is_bound and not overtaken
    areas = list(VulnerableArea.objects.defer("outline"))
    evacuating = {area["id"] for alert in alerts_in_force(event) for area in alert.areas}
    ticked = evacuating or {area.pk for area in areas}
    if keep:
        ticked = evacuating | {area.pk for area in form.cleaned_data.get("areas", [])}
    chosen = [area for area in areas if area.pk in ticked]
    return _page(
        request,
        "decide",
        event,
        form,
        options=[preview(event, request.country, action, chosen) for action in allowed],
        recommended=recommended,
        selected=form.cleaned_data.get("action", recommended) if keep else recommended,
        areas=areas,
        ticked=ticked,
        evacuating=evacuating,
        devices=Contact.objects.active().filter(attachment=Attachment.C).count(),
    )


@for_officers
@never_cache
def end_alert(request: StaffRequest, pk: int, action: Action) -> HttpResponse:
    """The all clear, or a retraction."""
    if action == Action.ALL_CLEAR and not request.user.may_give_all_clear:
        raise PermissionDenied
    event = get_object_or_404(Event, pk=pk)
    form = ConfirmationForm(request.POST or None)
    if form.is_valid():
        try:
            decisions.decide(event, action, by=request.user, **form.cleaned_data)
            return redirect(event)
        except Refused as refusal:
            _refuse(form, refusal, event)
    if not event.is_alerting:
        messages.warning(request, _("No alert is in force. Nothing was sent."))
        return redirect(event)
    return _page(
        request,
        action.value,
        event,
        form,
        option=preview(event, request.country, action, []),
        grounds=grounds(event, request.country),
        other_threat=not event.is_rehearsal and another_threat_stands(event),
    )


@for_officers
@never_cache
def close(request: StaffRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk)
    form = ConfirmationForm(request.POST or None)
    if form.is_valid():
        try:
            events.close(event, by=request.user, **form.cleaned_data)
            messages.success(request, _("Event %(number)s is closed.") % {"number": event.pk})
            return redirect("sop:console")
        except Refused as refusal:
            _refuse(form, refusal, event)
    needs_reason, waiting = events.closing_needs_reason(event), events.must_stand_down(event)
    return _page(request, "close", event, form, needs_reason=needs_reason, waiting=waiting)


@for_officers
def change_sop(request: StaffRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk)
    form = ChangeSopForm(request.POST or None, events.sops_open_to(event))
    if form.is_valid():
        try:
            events.change_sop(event, by=request.user, **form.cleaned_data)
            return redirect(event)
        except Refused as refusal:
            _refuse(form, refusal, event)
    title = _("Change the SOP")
    return render(
        request,
        "core/form_page.html",
        {"form": form, "title": title, "submit": title, "back": event.get_absolute_url()},
    )
