from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.validators import URLValidator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import resolve, reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache

from contacts.access import StaffRequest, for_director, for_staff, may_open, public
from core.merging import merged
from operations import probes
from operations.readiness import report
from operations.readiness.check import Check


class MonitorForm(forms.Form):
    url = forms.CharField(
        label=gettext_lazy("The monitor's address"),
        help_text=gettext_lazy("Leave it empty to switch the heartbeat off."),
        required=False,
        max_length=500,
        validators=[URLValidator(["https", "http"])],
        widget=forms.URLInput,
    )


def _link(request: StaffRequest, check: Check) -> str:
    url = reverse(check.page) if check.page else ""
    return url if url and may_open(request.user, resolve(url).func) else ""


@for_staff
def readiness(request: StaffRequest) -> HttpResponse:
    if request.method == "POST":
        probes.try_public_address()
        return redirect("operations:readiness")
    checks = report.checks()
    rows = [(check, _link(request, check)) for check in checks]
    page = {"rows": rows, "verdict": report.verdict(checks), "worst": checks[0].state}
    return render(request, "operations/readiness.html", page)


@for_director
def reaching(request: StaffRequest) -> HttpResponse:
    rows = [(check, _link(request, check)) for check in report.made(report.REACHING)]
    return render(request, "operations/reaching.html", {"rows": rows})


@for_director
def monitor(request: StaffRequest) -> HttpResponse:
    page = {"title": _("Outside monitor"), "back": reverse("operations:readiness")}
    if settings.TWFP_DEMO or probes.monitor_from_environment():
        return render(request, "operations/monitor_fixed.html", page)
    form = merged(request, MonitorForm(request.POST or None, initial={"url": probes.monitor_url()}))
    if not form.is_valid():
        return render(request, "operations/monitor.html", {"form": form, **page})
    if form.has_changed():
        probes.set_monitor(form.cleaned_data["url"], by=request.user)
    probes.send_heartbeat()
    messages.success(request, _("The monitor's address is saved."))
    return redirect("operations:readiness")


@public
@never_cache
def proof(request: HttpRequest, challenge: str) -> HttpResponse:
    """Lets a request to the public address show that it came back to this installation."""
    return HttpResponse(status=204, headers={probes.PROOF_HEADER: probes.proof(challenge)})
