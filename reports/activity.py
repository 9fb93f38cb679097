"""An event's activity log as CSV, for CDEMA."""

import csv
import io
import json
from datetime import UTC

from contacts.models import Country, Staff
from core.formulas import defuse
from logbook.models import Entry
from reports.subjects import Subject

COLUMNS = [
    "country",
    "event",
    "mode",
    "time_utc",
    "time_local",
    "seconds_from_start",
    "who",
    "action",
    "summary",
    "detail",
]


def as_csv(subject: Subject, country: Country, reader: Staff) -> str:
    entries = Entry.objects.filter(topic__in=[*subject.topics, *([subject.drill.topic] if subject.drill else [])])
    if not reader.is_director:
        entries = entries.filter(director_only=False)
    mode = "sample" if subject.is_sample else subject.event.mode
    text = io.StringIO()
    text.write("\N{BYTE ORDER MARK}")  # without which Excel misreads accents
    writer = csv.writer(text)
    writer.writerow(COLUMNS)
    for entry in entries.order_by("pk"):
        times = [entry.at.astimezone(zone).isoformat(timespec="milliseconds") for zone in (UTC, country.zone)]
        seconds = f"{(entry.at - subject.started_at).total_seconds():.1f}"
        detail = json.dumps(entry.detail, ensure_ascii=False) if entry.detail else ""
        words = map(defuse, (entry.actor, entry.action, entry.summary, detail))
        writer.writerow([country.code, subject.event.pk, mode, *times, seconds, *words])
    return text.getvalue()
