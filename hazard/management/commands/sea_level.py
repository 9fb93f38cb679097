import json
import sys
from argparse import ArgumentParser
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from bulletins.model import iso
from hazard.gauges.words import DOUBTS
from hazard.sea_level import replies
from hazard.sea_level.judging import judge
from hazard.sea_level.model import Doubt, Finding, minute_of, moment_of


class Command(BaseCommand):
    help = "Say whether a saved IOC, CO-OPS or DART reply shows a wave. Needs no set-up and no database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="the reply as saved; - is standard input")
        parser.add_argument("--origin", required=True, metavar="TIME", help="of the earthquake: ISO 8601, in UTC")
        parser.add_argument("--json", action="store_true", help="print one line of JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        origin, name = origin_of(options["origin"]), options["file"]
        with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
            try:
                finding = judge(replies.read(file.read(replies.MAX_BYTES + 1)), origin)
            except replies.BadReply as error:
                raise CommandError(f"Cannot read {name}. {error}") from None
        self.stdout.write(json.dumps(as_json(finding)) if options["json"] else in_words(finding))


def origin_of(text: str) -> int:
    try:
        moment = datetime.fromisoformat(text.strip().upper().removesuffix("UTC").strip())
    except ValueError:
        moment = None
    if moment is None or not 1900 < moment.year < 3000 or len(text.strip()) <= len("2027-03-04"):
        raise CommandError(f"--origin {text!r} is not a date and time such as 2027-03-04T07:00:00Z.")
    return minute_of(moment.replace(tzinfo=moment.tzinfo or UTC))


def _time(minute: int | None) -> str | None:
    return None if minute is None else iso(moment_of(minute))


def as_json(finding: Finding) -> dict[str, object]:
    return {
        "wave": finding.wave,
        "onset": _time(finding.onset),
        "amplitude_m": None if finding.amplitude is None else round(finding.amplitude, 3),
        "doubtful": finding.doubts,
        "latest": _time(finding.latest),
        "marks": [{"doubt": mark.doubt, "from": _time(mark.start), "to": _time(mark.end)} for mark in finding.marks],
    }


def in_words(finding: Finding) -> str:
    if Doubt.NO_DATA in finding.doubts:
        lines = ["No usable readings since the origin. This does not mean that the sea is calm."]
    elif finding.wave:
        lead = "A wave" if finding.sure_wave else "Perhaps a wave"
        lines = [f"{lead} from {_time(finding.onset)}, of up to {finding.amplitude:.2f} m."]
    else:
        lines = [f"No wave seen up to {_time(finding.latest)}."]
    for doubt in finding.doubts:
        marks = [mark for mark in finding.marks if mark.doubt == doubt]
        more = f", and {len(marks) - 1} more" if marks[1:] else ""
        lines.append(f"Doubtful: {DOUBTS[doubt]} ({_time(marks[0].start)}{more}).")
    return "\n".join(lines)
