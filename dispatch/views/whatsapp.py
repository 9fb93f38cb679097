"""The Director's pages for WhatsApp."""

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from contacts.access import StaffRequest, for_director
from core.merging import merged
from core.pages import form_page, posted
from dispatch import config
from dispatch.channels.base import SendError
from dispatch.console import board
from dispatch.models import Channel, Notification, RouteState, WhatsAppSettings
from dispatch.releasing import extras
from dispatch.whatsapp import health, templates
from dispatch.whatsapp.forms import SettingsForm, TemplateForm, TestForm
from logbook.log import record


@for_director
def overview(request: StaffRequest) -> HttpResponse:
    is_on = WhatsAppSettings.current().is_on
    form = merged(request, SettingsForm(posted(request), instance=WhatsAppSettings.current()))

    @transaction.atomic
    def save() -> None:
        form.save()
        if form.has_changed():
            RouteState.objects.filter(name=Channel.WHATSAPP).delete()  # the old settings' failures no longer apply
            summary = _("Changed the channel settings: %(section)s.") % {"section": Channel.WHATSAPP.label}
            record("channels.changed", summary, by=request.user, section="whatsapp", **form.cleaned_data)

    slots, last = templates.slots(), {each.notification.contact_id: each for each in health.last_messages()}
    return form_page(
        request,
        form,
        save,
        back=reverse("dispatch:whatsapp"),
        template="dispatch/whatsapp/overview.html",
        is_on=is_on,
        findings=list(health.findings()) if is_on else [],
        slots=slots,
        wants_making=any(slot.wants_making for slot in slots),
        partners=[(partner, last.get(partner.pk)) for partner in templates.agreed()],
        public_url=config.public_url(),
    )


@for_director
@require_POST
def make_templates(request: StaffRequest) -> HttpResponse:
    """WhatsApp may not have a language, so one that is refused holds up no other."""
    for slot in templates.slots():
        try:
            if slot.wants_making:
                templates.make(slot, request.user)
        except SendError as error:
            words = {"template": slot, "error": error}
            messages.error(request, _("Twilio did not take the template (%(template)s): %(error)s") % words)
            if not (error.permanent and error.code):
                break
    return redirect("dispatch:whatsapp")


@for_director
@require_POST
def check_templates(request: StaffRequest) -> HttpResponse:
    if error := templates.check_all():
        messages.error(request, _("They could not be checked: %(error)s") % {"error": error})
    return redirect("dispatch:whatsapp")


@for_director
def template(request: StaffRequest, key: str) -> HttpResponse:
    slot = next((slot for slot in templates.slots() if slot.key == key), None)
    if slot is None:
        raise Http404
    form = merged(request, TemplateForm(posted(request), slot))

    def save() -> None:
        if form.has_changed() and (assigned := templates.assign(slot, form.cleaned_data["sid"], request.user)):
            templates.check(config.current(), assigned)

    back = reverse("dispatch:whatsapp")
    return form_page(request, form, save, back=back, template="dispatch/whatsapp/template.html", slot=slot)


@for_director
def test(request: StaffRequest) -> HttpResponse:
    topic = extras.topic_of_test(request.user, Channel.WHATSAPP)
    stamp = board.stamp(topic)
    if request.headers.get("HX-Request") and request.GET.get("stamp") == stamp:
        return HttpResponse(status=204)
    form = TestForm(posted(request), initial={"mobile": request.user.mobile})
    if form.is_valid():
        extras.send_test(request.user, Channel.WHATSAPP, [form.cleaned_data["mobile"]], form.cleaned_data["language"])
        return redirect("dispatch:whatsapp_test")
    last = Notification.objects.filter(release__topic=topic).last()
    return render(request, "dispatch/whatsapp/test.html", {"form": form, "last": last, "stamp": stamp})
