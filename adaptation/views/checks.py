"""Who is overdue and whose number failed, and the page on which a partner confirms their details."""

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST

from adaptation import checks
from adaptation.models import DetailsRequest
from contacts import changes
from contacts.access import StaffRequest, for_director, for_staff, public
from contacts.forms.directory import DetailsForm
from contacts.models import Contact, Country
from core.merging import merge, merged
from core.pages import bound, form_page, warn


class ScheduleForm(forms.ModelForm):
    confirm_every_days = forms.IntegerField(
        label=_("Days between checks of a partner's details"), min_value=7, max_value=730
    )

    class Meta:
        model = Country
        fields = ["confirm_every_days", "ask_to_confirm"]
        help_texts = {
            "ask_to_confirm": _(
                "Between 09:00 and 17:00 only, and never during a threat. One reminder follows after a week. "
                "Partners with an e-mail address get it by mail too."
            )
        }


@for_staff
def overview(request: StaffRequest) -> HttpResponse:
    waiting = DetailsRequest.objects.filter(awaits_director=True).select_related("contact")
    context = {
        "corrections": [(each, list(changes.described(Contact, each.corrections))) for each in waiting],
        "failed": Contact.objects.failed(),
        "page": Paginator(checks.overdue(request.country), 100).get_page(request.GET.get("page")),
        "obstacle": checks.obstacle(),
    }
    return render(request, "adaptation/checks.html", context)


@for_director
def schedule(request: StaffRequest) -> HttpResponse:
    country = Country.current()
    return form_page(
        request,
        merged(request, ScheduleForm(*bound(request), instance=country)),
        lambda: changes.save(country, request.user),
        title=_("How partners' details are checked"),
        back=reverse("adaptation:checks"),
    )


@for_director
@require_POST
def ask(request: StaffRequest, pk: int) -> HttpResponse:
    contact = get_object_or_404(Contact, pk=pk)
    try:
        checks.ask_now(contact, request.user)
        messages.success(request, _("A link is on its way to %(name)s.") % {"name": contact})
    except ValidationError as refusal:
        warn(request, refusal.messages)
    return redirect("adaptation:checks")


@for_director
@require_POST
def settle(request: StaffRequest, pk: int) -> HttpResponse:
    try:
        checks.settle(get_object_or_404(DetailsRequest, pk=pk), request.user, accept="accept" in request.POST)
        messages.success(request, _("Saved."))
    except ValidationError as refusal:
        warn(request, refusal.messages)
    return redirect("adaptation:checks")


@public
@csrf_exempt  # the link is the secret, and a phone's browser may keep no cookies
@never_cache
def details(request: HttpRequest, token: str) -> HttpResponse:
    """Opening it confirms nothing, because phones preview links."""
    asked = DetailsRequest.objects.select_related("contact").filter(token=token).first()
    if asked is None:
        return render(request, "adaptation/details.html", status=404)
    country = Country.current()
    context: dict[str, object] = {"asked": asked, "country": country}
    with translation.override(country.language_for(asked.contact.language)):
        if not checks.is_open(asked):
            return render(request, "adaptation/details.html", context, status=200 if asked.answered_at else 410)
        correcting = request.method == "POST" and "correct" in request.POST
        form = DetailsForm(request.POST if correcting else None, instance=Contact.objects.get(pk=asked.contact_id))
        merge(form)
        if "confirm" in request.POST or form.is_valid():
            checks.answer(asked, form.instance if correcting else None)
            return redirect(request.path)
        return render(request, "adaptation/details.html", context | {"form": form, "contact": asked.contact})
