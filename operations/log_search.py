"""Finding entries in the log, and exporting them."""

import csv
import io
import json
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, tzinfo

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from contacts.models import Staff
from core.formulas import defuse
from logbook.models import Entry
from operations.log_kinds import kind_of, label_of, subjects_of

COLUMNS = ["time_utc", "time_local", "who", "action", "topic", "summary", "detail"]
BATCH = 1000


def _day(label: object) -> forms.DateField:
    return forms.DateField(
        label=label,  # type: ignore[arg-type]
        required=False,
        validators=[MinValueValidator(date(2000, 1, 1)), MaxValueValidator(date(2999, 1, 1))],
        widget=forms.DateInput({"type": "date"}),
    )


class SearchForm(forms.Form):
    q = forms.CharField(label=_("Words"), required=False, max_length=200, widget=forms.TextInput({"type": "search"}))
    kind = forms.CharField(label=_("Kind"), required=False, widget=forms.Select)
    who = forms.CharField(label=_("Who"), required=False, widget=forms.Select)
    topic = forms.CharField(required=False, widget=forms.HiddenInput)
    since = _day(_("From"))
    until = _day(pgettext_lazy("the last day of a range", "To"))

    def __init__(self, query: QueryDict, reader: Staff) -> None:
        super().__init__(query)
        self.visible = Entry.objects.all() if reader.is_director else Entry.objects.filter(director_only=False)
        # The address may ask for one subject or one action, and the list must then show that it does.
        kinds = {*map(kind_of, self._values("action")), query.get("kind", "")} - {""}
        labelled = sorted(((kind, label_of(kind)) for kind in kinds), key=lambda choice: choice[1])
        actors = [(actor, actor) for actor in sorted(self._values("actor") - {""})]
        for name, choices in (("kind", labelled), ("who", actors)):
            self.fields[name].widget.choices = [("", _("Any")), *choices]

    def _values(self, column: str) -> set[str]:
        return set(self.visible.order_by().values_list(column, flat=True).distinct())

    def entries(self) -> QuerySet[Entry]:
        """Those that match every word and every filter."""
        if not self.is_valid():
            return self.visible.none()
        asked, zone = self.cleaned_data, timezone.get_current_timezone()
        conditions = [_mentions(word) for word in asked["q"].split()]
        if asked["kind"]:
            subjects = subjects_of(asked["kind"])
            starts = (("action__startswith", f"{subject}.") for subject in subjects)
            conditions.append(Q(*starts, action__in=subjects, _connector=Q.OR))
        if asked["who"]:
            conditions.append(Q(actor=asked["who"]))
        if asked["topic"]:
            conditions.append(Q(topic=asked["topic"]))
        if asked["since"]:
            conditions.append(Q(at__gte=datetime.combine(asked["since"], time.min, zone)))
        if asked["until"]:
            conditions.append(Q(at__lte=datetime.combine(asked["until"], time.max, zone)))
        return self.visible.filter(*conditions)


def _mentions(word: str) -> Q:
    # SQLite ignores the case of unaccented letters only.
    spellings = {word} if word.isascii() else {word, word.lower(), word.upper(), word.capitalize()}
    columns = ("summary", "actor", "action", "topic", "detail")
    return Q(*((f"{column}__icontains", spelling) for column in columns for spelling in spellings), _connector=Q.OR)


def _row(entry: Entry, zone: tzinfo) -> list[str]:
    detail = json.dumps(entry.detail, ensure_ascii=False) if entry.detail else ""
    times = [entry.at.astimezone(each).isoformat() for each in (UTC, zone)]
    return [*times, *map(defuse, (entry.actor, entry.action, entry.topic, entry.summary, detail))]


def _lines(rows: list[list[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def as_csv(entries: QuerySet[Entry], zone: tzinfo) -> Iterator[str]:
    """Oldest first, in short reads, so that a slow download keeps no query open."""
    yield "\N{BYTE ORDER MARK}" + _lines([COLUMNS])
    last = 0
    while batch := list(entries.filter(pk__gt=last).order_by("pk")[:BATCH]):
        yield _lines([_row(entry, zone) for entry in batch])
        last = batch[-1].pk
