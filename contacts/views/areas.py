"""Attachment B."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from contacts import directory
from contacts.access import StaffRequest, for_director, for_staff
from contacts.forms.directory import AreaForm
from contacts.maps import areas_map
from contacts.models import Contact, VulnerableArea
from core.merging import merged
from core.pages import bound, form_page, warn


@for_staff
def areas(request: StaffRequest) -> HttpResponse:
    listed = list(VulnerableArea.objects.prefetch_related(Prefetch("devices", Contact.objects.active())))
    return render(request, "contacts/areas.html", {"areas": listed, "map": areas_map(request.country, listed)})


@for_director
def edit_area(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    area = get_object_or_404(VulnerableArea, pk=pk) if pk else VulnerableArea()
    title = _("Change %(name)s") % {"name": area} if pk else _("Add a vulnerable area")
    form = merged(request, AreaForm(*bound(request), instance=area))
    return form_page(
        request,
        form,
        lambda: directory.save_area(area, request.user, form.cleaned_data["devices"]),
        title=title,
        back=reverse("contacts:areas"),
        template="contacts/area_form.html",
    )


@for_director
@require_POST
def remove_area(request: StaffRequest, pk: int) -> HttpResponse:
    area = get_object_or_404(VulnerableArea, pk=pk)
    directory.remove_area(area, request.user)
    messages.success(request, _("Removed %(name)s") % {"name": area})
    return redirect("contacts:areas")


@for_director
@require_POST
def mark_complete(request: StaffRequest) -> HttpResponse:
    try:
        directory.mark_areas_complete(request.POST.get("complete") == "yes", request.user)
    except ValidationError as refusal:
        warn(request, refusal.messages)
    return redirect("contacts:areas")
