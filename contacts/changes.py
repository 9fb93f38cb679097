"""Saving a record together with a log entry of who changed what, from what."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from urllib.parse import urlsplit

from django.apps import apps
from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts.numbers import display
from logbook import log
from logbook.models import Entry

# field name -> [before, after]
Changes = dict[str, list[Any]]

_UNLOGGED = {"password", "last_login", "webhook_secret"}
_TIES = {"zones": gettext_lazy("Zones"), "groups": gettext_lazy("Groups")}  # which are other models' fields


@dataclass(frozen=True)
class Change:
    label: str
    before: str
    after: str


def snapshot(instance: models.Model) -> dict[str, Any]:
    """What the Director can set, as plain values."""
    return {
        field.name: _plain(getattr(instance, field.name))
        for field in instance._meta.concrete_fields
        if field.editable and not field.primary_key and field.name not in _UNLOGGED
        if not field.is_relation or field.value_from_object(instance) is not None
    }


def differences(before: dict[str, Any], after: dict[str, Any]) -> Changes:
    return {
        name: [_loggable(name, before.get(name)), _loggable(name, after.get(name))]
        for name in after | before
        if (before.get(name) or None) != (after.get(name) or None)
    }


def topic(instance: models.Model) -> str:
    return f"{instance._meta.model_name}:{instance.pk}"


def history(instance: models.Model) -> models.QuerySet[Entry]:
    return Entry.objects.filter(topic=topic(instance)).order_by("-id")


def directory_history() -> models.QuerySet[Entry]:
    kinds = models.Q(action__startswith="contact.") | models.Q(action__startswith="vulnerablearea.")
    kinds |= models.Q(action__startswith="partnergroup.") | models.Q(action__startswith="safeplace.")
    return Entry.objects.filter(kinds).order_by("-id")


def entry(instance: models.Model, verb: str, summary: str, by: object, changes: Changes | None = None) -> Entry:
    action = f"{instance._meta.model_name}.{verb}"
    about = {"model": instance._meta.label, "name": str(instance), "changes": changes or {}}
    logged = log.entry(action, summary, by=by, topic=topic(instance))
    logged.detail = about
    return logged


def change_entry(instance: models.Model, changes: Changes, by: object, *, added: bool) -> Entry:
    if added:
        return entry(instance, "added", _("Added %(name)s") % {"name": instance}, by, changes)
    what = "; ".join(f"{c.label}: {c.before} → {c.after}" for c in described(type(instance), changes))
    return entry(instance, "changed", _("Changed %(name)s. %(what)s") % {"name": instance, "what": what}, by, changes)


@transaction.atomic
def save(instance: models.Model, by: object, also: Changes | None = None) -> Changes:
    """Save, and log whatever differs from the stored row."""
    stored = type(instance)._default_manager.filter(pk=instance.pk).first()
    changes = differences(snapshot(stored) if stored else {}, snapshot(instance)) | (also or {})
    instance.save()
    if changes:
        change_entry(instance, changes, by, added=stored is None).save()
    return changes


def described(model: type[models.Model], changes: Changes) -> Iterator[Change]:
    fields = {field.name: field for field in (*model._meta.fields, *model._meta.many_to_many)}
    for name, (before, after) in changes.items():
        field = fields.get(name)
        choices = dict(field.flatchoices) if field else {}
        yield Change(
            str(field.verbose_name if field else _TIES.get(name, name)), _shown(before, choices), _shown(after, choices)
        )


def changes_in(logged: Entry) -> list[Change]:
    if "model" not in logged.detail:
        return []
    return list(described(apps.get_model(logged.detail["model"]), logged.detail["changes"]))


def _plain(value: Any) -> Any:
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M}"
    return str(value) if isinstance(value, models.Model) else value


def _loggable(name: str, value: Any) -> Any:
    if value and name == "webhook_url":
        return f"{urlsplit(value).hostname}/…"  # all staff read the log, and the rest of an address can be a key
    if value and name == "outline":
        return _counted([point for ring in value for point in ring])
    if value and name == "points":
        ends = " … ".join(f"{y:.5f}, {x:.5f}" for x, y in value[:1] + value[1:][-1:])
        return ends if len(value) < 3 else f"{ends} ({_counted(value)})"
    return value


def _counted(points: list[Any]) -> str:
    return _("%(count)d points") % {"count": len(points)}


def _shown(value: Any, choices: dict[Any, Any]) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, int) and not choices:
        return str(value)
    if isinstance(value, dict):
        return _shown(list(value.values()), choices)
    if isinstance(value, list):
        return ", ".join(_shown(item, choices) for item in value) or "–"
    if value in (None, ""):
        return "–"
    text = str(choices.get(value, value))
    return display(text) if text[1:].isdigit() else text
