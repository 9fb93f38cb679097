"""A form that was opened earlier must not undo what has been saved since.

The page carries a digest of each value that it was opened with. When it is posted, a field that only someone else
has changed takes their value. A field that both have changed is an error, which shows their value and keeps what was
typed. Saving again then replaces theirs.
"""

import copy
import hashlib
import json
from collections.abc import Mapping
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.http import HttpRequest, QueryDict
from django.utils.html import format_html
from django.utils.translation import gettext as _

OPENED_WITH = "opened_with"

Form = TypeVar("Form", bound=forms.BaseForm)
Value = str | list[str]  # as a browser posts it: a list for a field with several choices


def merged(request: HttpRequest, form: Form, stored: Mapping[str, Any] | None = None) -> Form:
    """Wrap every form that changes something stored. `stored` is needed where the initial values are only a draft."""
    if kept := merge(form, stored):
        text = _("While your page was open, someone else changed: %(fields)s. Those changes are kept.")
        messages.info(request, text % {"fields": "; ".join(kept)})
    return form


def merge(form: forms.BaseForm, stored: Mapping[str, Any] | None = None) -> list[str]:
    """Bring what has been saved since into a form not yet validated. Returns the labels of the fields brought in."""
    now = {
        field.name: _as_posted(field, (stored or {}).get(field.name, field.initial))
        for field in form
        if _shows_what_is_stored(field)
    }
    digests = json.dumps({name: _digest(value) for name, value in now.items()})
    form.opened_with = format_html('<input type="hidden" name="{}" value="{}">', OPENED_WITH, digests)  # type: ignore[attr-defined]
    if OPENED_WITH not in form.data:  # a program's post, or no post at all
        return []
    opened, kept, clashes = _read(form.data[OPENED_WITH]), [], []
    form.data = data = copy.copy(form.data)
    assert isinstance(data, QueryDict)
    for name, theirs in now.items():
        field, before = form[name], opened.get(name)
        mine = _typed(field)
        if theirs == mine or _digest(theirs) == before:
            continue
        if isinstance(theirs, list) and isinstance(before, list):
            data.setlist(name, sorted(set(theirs) - (set(before) - set(mine)) | (set(mine) - set(before))))
        elif _digest(mine) == before or (before is None and not mine and opened):  # or was not on the page at all
            data.setlist(name, theirs if isinstance(theirs, list) else [theirs])
        else:
            clashes.append(field)
            continue
        kept.append(str(field.label))
    for field in clashes:
        text = _("While your page was open, someone else changed this to “%(value)s”. Save again to replace it.")
        form.add_error(field.name, text % {"value": _in_words(field, now[field.name])})
    for name in opened.keys() - form.fields.keys():
        if (lost := _text(data.get(name))) and isinstance(opened[name], str) and _digest(lost) != opened[name]:
            text = _("While your page was open, someone else removed a part in which you typed “%(value)s”.")
            form.add_error(None, text % {"value": lost})
    return kept


def _shows_what_is_stored(field: forms.BoundField) -> bool:
    unshown = isinstance(field.field.widget, forms.PasswordInput | forms.FileInput)
    return not (unshown or field.is_hidden or field.field.disabled)


def _as_posted(field: forms.BoundField, value: Any) -> Value:
    widget, value = field.field.widget, field.field.prepare_value(value)
    if isinstance(widget, forms.CheckboxInput):
        return "on" if value else ""
    shown: Any = widget.format_value(value)
    if getattr(widget, "allow_multiple_selected", False):
        return sorted(shown)
    return _text(next(iter(shown), "") if isinstance(shown, list) else shown)


def _typed(field: forms.BoundField) -> Value:
    if isinstance(field.data, bool):
        return "on" if field.data else ""
    return sorted(field.data) if isinstance(field.data, list) else _text(field.data)


def _text(value: object) -> str:
    return "" if value is None else str(value).replace("\r\n", "\n").strip()


def _digest(value: Value) -> Value:
    """A list stays as it is, so that each person's ticks can be kept."""
    return value if isinstance(value, list) else hashlib.sha256(value.encode(errors="replace")).hexdigest()[:16]


def _read(posted: str) -> dict[str, Value]:
    """With digests that cannot be read, every difference counts as a clash."""
    try:
        return {
            name: [*map(str, value)] if isinstance(value, list) else str(value)
            for name, value in json.loads(posted).items()
        }
    except (ValueError, AttributeError, RecursionError):
        return {}


def _in_words(field: forms.BoundField, value: Value) -> str:
    if isinstance(field.field.widget, forms.CheckboxInput):
        return _("Yes") if value else _("No")
    labels = {str(key): str(label) for key, label in getattr(field.field.widget, "choices", ())}
    if isinstance(field.field, forms.DateTimeField):
        return str(value).replace("T", " ")
    return ", ".join(labels.get(each, each) for each in (value if isinstance(value, list) else [value])) or "–"
