"""The confirmations: each says what will happen, and to how many."""

from dataclasses import replace

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from bulletins.model import Mode
from contacts.access import StaffRequest, for_officers
from contacts.levels import level_name
from contacts.models import Attachment, Contact
from core.names import named
from dispatch import config
from dispatch.models import Channel
from sop.console.next_action import label_of
from sop.console.preview import preview_of
from sop.console.summary import other_threat_names
from sop.deciding import asking, decisions
from sop.deciding.all_clear import grounds
from sop.deciding.recommendation import situation
from sop.locking import Refused
from sop.models import ENDINGS, Action, Event
from sop.rules import recommendation as rules
from sop.rules.position import BY_ZONE, MAY_ADD_STATEMENT, REST, Change, Order, Position, PublicLevel
from sop.telling import earthquakes, endings
from sop.tracking import events, positions
from sop.views.forms import ChangeSopForm, ConfirmationForm, DecisionForm


def _refuse(form: ConfirmationForm | ChangeSopForm, refusal: Refused, event: Event) -> None:
    form.add_error("reason" if isinstance(refusal, decisions.NeedsReason) else None, str(refusal))
    event.refresh_from_db()


def _page(request: StaffRequest, template: str, event: Event, form: object, **context: object) -> HttpResponse:
    shared = {
        "event": event,
        "form": form,
        # Webhooks need no provider, and reach no person.
        "can_send": bool(config.open_channels(config.current()) - {Channel.WEBHOOK}),
        "may_step_down": asking.may_step_down(request.user, event),
        "other_threat": other_threat_names(event, request.country),
        "unsettled": earthquakes.unsettled_besides(event),
        "real_threat": event.mode != Mode.LIVE and Event.objects.standing().exists(),
    }
    return render(request, f"sop/{template}.html", shared | context)


def _confirm(request: StaffRequest, event: Event, form: DecisionForm) -> bool:
    """Whether the decision now stands. If not, the form says why."""
    if not form.is_valid():
        return False
    order, given = form.order(), form.cleaned_data
    try:
        decision = decisions.decide(
            event,
            order.action,
            by=request.user,
            revision=given["revision"],
            reason=given["reason"],
            area_ids=order.zones,
            zone_ids=order.zones,
            with_devices=order.with_devices,
            with_statement=order.with_statement,
            message=order.message,
            update_in=order.update_in,
        )
    except Refused as refusal:
        form.overtaken = isinstance(refusal, decisions.Overtaken)
        _refuse(form, refusal, event)
        return False
    if decision.by != request.user:
        first = {"name": decision.by or _("Standing order"), "time": f"{timezone.localtime(decision.at):%H:%M:%S}"}
        messages.info(request, _("%(name)s had already confirmed this at %(time)s. It was sent once.") % first)
    return True


def _option(request: StaffRequest, event: Event, order: Order, position: Position) -> dict[str, object]:
    """One decision, with what can be chosen within it."""
    change, names = Change(order, position), positions.zone_names([positions.statement_of(event)])
    is_areas = order.action == Action.EVACUATE_AREAS
    kept = Change(replace(order, zones=frozenset()), position).zones
    offered = [
        zone
        for zone in (names if order.action in BY_ZONE else ())
        if not (is_areas and zone == REST)
        and (order.action != Action.ALL_CLEAR or position.of(zone) >= PublicLevel.WATCH)
    ]
    zones = [
        {
            "id": zone,
            "name": positions.label(zone, names),
            "level": level_name(request.country, position.of(zone).key),
            "ticked": zone in change.zones,
            "fixed": zone in kept,
        }
        for zone in offered
    ]
    return {
        "order": order,
        "label": label_of(Change(Order(order.action), position), request.country),
        "preview": preview_of(event, request.country, order),
        "zones": zones if is_areas or len(zones) > 1 else [],
        "some_unticked": not all(zone["ticked"] for zone in zones),
        "offers_statement": order.action in MAY_ADD_STATEMENT and position.top() == PublicLevel.NONE,
    }


@for_officers
@never_cache
def decide(request: StaffRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk)
    form = DecisionForm(request.POST or None)
    if "show" not in request.POST and _confirm(request, event, form):
        return redirect(event)
    now = situation(event, request.country)
    allowed, advised = rules.choices(now), rules.recommend(now)
    if not allowed or not advised:
        messages.warning(request, _("This event has no decision to make now. Nothing was sent."))
        return redirect(event)

    # After the event has changed, the choice starts again from what is recommended now.
    typed = form.order() if form.is_bound else Order("")
    chosen = advised if form.overtaken or not typed.action else typed
    if "no_threat" in request.GET and not form.is_bound and Action.NO_THREAT in allowed:
        chosen = Order(Action.NO_THREAT, with_statement=True)
    # After a wave, the verdict's "no threat" is neither advised nor chosen in advance.
    recommended = "" if event.is_contradicted else advised.action
    allowed.sort(key=lambda action: action != recommended)  # so that a phone shows its consequence above the button
    starts = {advised.action: advised, chosen.action: chosen}
    orders = [
        replace(starts.get(action, Order(action)), message=typed.message, update_in=typed.update_in)
        for action in allowed
    ]
    return _page(
        request,
        "decide",
        event,
        form,
        options=[_option(request, event, order, now.position) for order in orders],
        recommended=recommended,
        selected=recommended if chosen is advised else chosen.action,
        devices=Contact.objects.active().filter(attachment=Attachment.C).exists(),
    )


@for_officers
@require_POST
def consequence(request: StaffRequest, pk: int) -> HttpResponse:
    """What the form would do as it now stands. It sends nothing."""
    event, form = get_object_or_404(Event, pk=pk), DecisionForm(request.POST)
    order = form.order()
    if order.action not in (*rules.choices(situation(event, request.country)), *(ENDINGS if event.in_force else ())):
        return HttpResponse(status=204)
    return _page(request, "_consequence", event, form, option=preview_of(event, request.country, order))


@for_officers
@never_cache
def end_alert(request: StaffRequest, pk: int, action: Action) -> HttpResponse:
    """The all clear, a cancellation or a retraction."""
    event = get_object_or_404(Event, pk=pk)
    position = positions.position_of(event)
    if Change(Order(action), position).needs_director and not asking.may_step_down(request.user, event):
        raise PermissionDenied
    posted = request.POST.copy()
    posted["action"] = action.value
    form = DecisionForm(posted if request.POST else None)
    if "show" not in request.POST and _confirm(request, event, form):
        return redirect(event)
    if not (event.is_alerting if action == Action.ALL_CLEAR else event.in_force):
        messages.warning(request, _("No alert is in force. Nothing was sent."))
        return redirect(event)
    now = situation(event, request.country)
    order = form.order() if form.is_bound else Order(action)
    return _page(
        request,
        action.value,
        event,
        form,
        choice=_option(request, event, order, now.position),
        needs_reason=decisions.needs_reason(Change(order, now.position), rules.recommend(now)),
        grounds=grounds(event, request.country),
    )


@for_officers
@require_POST
def ask(request: StaffRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk)
    try:
        asked = asking.ask(event, request.user)
    except Refused as refusal:
        messages.warning(request, str(refusal))
        return redirect(event)
    channels = config.open_channels(config.current()) & {Channel.SMS, Channel.VOICE}
    unrung = [person for person in asked if not (channels and (person.mobile or person.phone))]
    if unrung and event.mode != Mode.PRACTICE:
        messages.warning(request, _("TWFP cannot ring %(names)s. Reach them yourself.") % {"names": named(unrung)})
    return redirect(event)


@for_officers
@never_cache
def close(request: StaffRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(Event, pk=pk)
    form, ending = ConfirmationForm(request.POST or None), endings.progress(event)
    if form.is_valid():
        try:
            if ending and ending.reached_nobody and not form.cleaned_data["reason"]:
                raise decisions.NeedsReason(
                    _("The alert's ending has reached nobody. Give a short reason for closing.")
                )
            events.close(event, by=request.user, **form.cleaned_data)
            messages.success(request, _("Event %(number)s is closed.") % {"number": event.pk})
            return redirect("sop:console")
        except Refused as refusal:
            _refuse(form, refusal, event)
    needs_reason, waiting = events.closing_needs_reason(event), events.must_stand_down(event)
    return _page(request, "close", event, form, needs_reason=needs_reason, waiting=waiting, ending=ending)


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
