"""Helpers for views: handling a form, and returning a download."""

from collections.abc import Callable, Iterable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _


def posted(request: HttpRequest) -> QueryDict | None:
    """The POST data to bind a form to, or None for any other method."""
    return request.POST if request.method == "POST" else None


def bound(request: HttpRequest) -> tuple[Any, Any]:
    """The POST data and files to bind a form to, or two Nones for any other method."""
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    save: Callable[[], object],
    *,
    back: str,
    done: str = "",
    refusals: tuple[type[Exception], ...] = (),
    template: str = "core/form_page.html",
    **context: object,
) -> HttpResponse:
    """Show a form until it is valid and `save` accepts it, and then redirect."""
    if form.is_valid():
        try:
            save()
        except ValidationError as refusal:
            form.add_error(None, refusal)
        except refusals as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, done or _("Saved."))
            warn(request, getattr(form, "doubts", ()))
            return redirect(back)
    return render(request, template, {"form": form, "back": back, **context})


def warn(request: HttpRequest, warnings: Iterable[str]) -> None:
    for warning in warnings:
        messages.warning(request, warning)


def download(content: bytes | str, content_type: str, filename: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=filename) or ""
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})
