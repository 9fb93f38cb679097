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
    for name in now:
        # Back fetches the page anew, and a browser would then put the old ticks back as if they were new choices.
        form.fields[name].widget.attrs.setdefault("autocomplete", "off")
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
    for name, problem in {field.name: _clash(field, now[field.name], data) for field in clashes}.items():
        form.add_error(name, problem)
    for name in opened.keys() - form.fields.keys():
        if (lost := _text(data.get(name))) and isinstance(opened[name], str) and _digest(lost) != opened[name]:
            text = _("While your page was open, someone else removed a part in which you typed “%(value)s”.")
            form.add_error(None, text % {"value": lost})
    return kept


def typed_into(post: QueryDict) -> list[str]:
    """The texts that were changed on a page, to give back when there is nothing left to save them to."""
    opened = _read(post.get(OPENED_WITH, ""))
    typed = {name: _text(post.get(name)) for name, before in opened.items() if isinstance(before, str)}
    return [text for name, text in typed.items() if text not in ("", "on") and _digest(text) != opened[name]]


def _clash(field: forms.BoundField, theirs: Value, data: QueryDict) -> str:
    """The error to show. A form's `shared_notes` are fields in which each person has something of their own to say."""
    if field.name in getattr(field.form, "shared_notes", ()) and isinstance(theirs, str) and theirs:
        own = [line for line in _text(field.data).split("\n") if not line or line not in theirs.split("\n")]
        data[field.name] = theirs + "\n\n" + "\n".join(own).strip()
        return _("While your page was open, someone else wrote here too. The box now holds both. Save again.")
    text = _("While your page was open, someone else changed this to “%(value)s”. Save again to replace it.")
    return text % {"value": _in_words(field, theirs)}


def _shows_what_is_stored(field: forms.BoundField) -> bool:
    unshown = isinstance(field.field.widget, forms.PasswordInput | forms.FileInput)
    return not (unshown or field.is_hidden or field.field.disabled)


def _as_posted(field: forms.BoundField, value: Any) -> Value:
    widget, value = field.field.widget, field.field.prepare_value(value)
    if isinstance(widget, forms.CheckboxInput):
        return "on" if value else ""
    shown: Any = widget.format_value(value)
    if isinstance(widget, forms.NumberInput):
        return _text(shown).removesuffix(".0")  # a default of 10 is stored as 10.0
    if getattr(widget, "allow_multiple_selected", False):
        return sorted(shown)
    return _text(next(iter(shown), "") if isinstance(shown, list) else shown)


def _typed(field: forms.BoundField) -> Value:
    if isinstance(field.data, bool):
        return "on" if field.data else ""
    if isinstance(field.field.widget, forms.NumberInput):
        return _text(field.data).removesuffix(".0")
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
