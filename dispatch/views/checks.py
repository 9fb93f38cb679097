"""The Director's pages for checking the Twilio account, and for the weekly test texts."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from contacts.access import StaffRequest, for_director
from core.pages import posted
from dispatch.checking import account, weekly_texts
from dispatch.forms import NetworkPhoneForm
from dispatch.models import AccountFault, NetworkPhone
from logbook.log import record


@for_director
@require_POST
def check_account(request: StaffRequest) -> HttpResponse:
    if "mended" in request.POST and account.clear(AccountFault.objects.all()):
        record("channels.faults_cleared", _("Cleared the Twilio account's faults."), by=request.user)
        messages.success(request, _("Cleared. To be sure, send a test message to a number that failed."))
    else:
        messages.info(request, _("Twilio has been asked about the account. The result is below."))
    account.check()
    return redirect("dispatch:channels")


@for_director
def weekly(request: StaffRequest) -> HttpResponse:
    form = NetworkPhoneForm(posted(request))
    if form.is_valid():
        with transaction.atomic():
            phone = form.save()
            summary = _("Added a weekly test text for %(network)s.") % {"network": phone}
            record("weekly_text.added", summary, by=request.user)
        _send_now(phone)
        return redirect("dispatch:weekly")
    results = weekly_texts.results()
    phones = [(phone, [each for each in results if each.phone == phone]) for phone in NetworkPhone.objects.all()]
    return render(request, "dispatch/weekly.html", {"form": form, "phones": phones})


@for_director
@require_POST
def weekly_phone(request: StaffRequest, pk: int) -> HttpResponse:
    phone = NetworkPhone.objects.filter(pk=pk).first()
    if phone and "remove" in request.POST:
        with transaction.atomic():
            summary = _("Stopped the weekly test text for %(network)s.") % {"network": phone}
            record("weekly_text.removed", summary, by=request.user)
            phone.delete()
    elif phone:
        _send_now(phone)
    return redirect("dispatch:weekly")


def _send_now(phone: NetworkPhone) -> None:
    for result in weekly_texts.results():
        if result.phone == phone:
            weekly_texts.send(result)
