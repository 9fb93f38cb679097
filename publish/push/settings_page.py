"""Where the Director switches push on, sees who has subscribed, and tests it."""

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from contacts.access import StaffRequest, for_director
from dispatch import web_push
from logbook.log import record
from publish import memory
from publish.models import PushRun, PushSubscriber
from publish.push import audience, runs
from sop.tracking import positions

_RUNS_SHOWN = 5


@for_director
def push_settings(request: StaffRequest) -> HttpResponse:
    if request.POST.get("switch") in ("on", "off"):
        _switch(request, on=request.POST["switch"] == "on")
        return redirect(request.path)
    every, names = PushSubscriber.objects.order_by(), positions.zone_names()
    choices = [(audience.followed(stored, names), count) for stored, count in audience.tally(rehearsal=False).items()]
    recent = PushRun.objects.exclude(concerned=0, accepted=0).select_related("statement").defer("statement__words")
    context = {
        "offers_push": web_push.is_on(),
        "is_fixed": settings.TWFP_PUSH,
        "language": request.country.language,
        "total": sum(count for _zones, count in choices),
        "most": settings.TWFP_PUSH_MOST,
        "drills": every.filter(drills=True).count(),
        "services": every.values_list("service").annotate(Count("pk")).order_by("service"),
        "zones": [
            (positions.label(zone, names), sum(count for zones, count in choices if zone in zones or not zones))
            for zone in names
        ],
        "runs": [(run, runs.result(run)) for run in recent.reverse()[:_RUNS_SHOWN]],
    }
    return render(request, "publish/staff/push.html", context)


def _switch(request: StaffRequest, *, on: bool) -> None:
    if settings.TWFP_PUSH or on == web_push.is_on():
        return
    summary = _("Push notifications switched on") if on else _("Push notifications switched off")
    with transaction.atomic():
        web_push.set_on(on)
        record("push.switched", summary, by=request.user, on=on)
        memory.forget_on_commit()
    messages.success(request, summary)
