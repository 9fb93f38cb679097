from collections.abc import Callable
from typing import Any
from uuid import UUID

from django import forms
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from contacts.access import StaffRequest
from drills.models import Drill
from sop.locking import Refused


def find(request: StaffRequest, uid: UUID) -> Drill:
    """A surprise drill that the user may not see gives 404, as if it did not exist."""
    return get_object_or_404(Drill.objects.visible_to(request.user), uid=uid)


def controlled(request: StaffRequest, uid: UUID) -> Drill:
    drill = find(request, uid)
    if not drill.may_control(request.user):
        raise PermissionDenied
    return drill


def form_page(request: StaffRequest, form: forms.Form, act: Callable[[], Any], **page: Any) -> HttpResponse:
    """If the form is valid, call `act` and redirect to its result or to `back`. A refusal becomes a form error."""
    if form.is_valid():
        try:
            return redirect(act() or page["back"])
        except Refused as refusal:
            form.add_error(None, str(refusal))
        except ValidationError as error:
            form.add_error(None, error)
    return render(request, page.get("template", "core/form_page.html"), {"form": form, **page})
