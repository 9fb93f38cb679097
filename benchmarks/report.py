"""Times a drill's summary report, and an alert while reports are being made. Prints the table for docs/performance.md.

Run it with `.venv/bin/python -m benchmarks.report`, on a quiet machine.
"""

import argparse
import os
import platform
import statistics
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import requests

from demo import loopback
from tests.support.deployment import Deployment
from tests.support.processes import wait_for

LIMIT_SECONDS = 5
# A year of drills in which one partner in ten is silent, and the Director's cookie.
_SEED = """
from datetime import timedelta
from django.test import Client
from django.utils import timezone
from contacts.models import Contact, Staff
from reports.sample_drill import Answer, SampleDrill
director = Staff.objects.get()
answers = {row: Answer(None if row.pk % 10 == 0 else 10 + row.pk * 37 % 170) for row in Contact.objects.all()}
for days in range(361, 0, -60):
    start = timezone.now() - timedelta(days=days)
    event = SampleDrill("Benchmark drill", start, 40, 130, answers, director, director).write()
client = Client()
client.force_login(director)
result = [event.pk, {name: cookie.value for name, cookie in client.cookies.items()}]
"""


def download(url: str, cookies: dict[str, str]) -> float:
    started = time.monotonic()
    response = requests.get(url, cookies=cookies, timeout=300)
    if not response.content.startswith(b"%PDF"):
        raise RuntimeError(f"No PDF came: status {response.status_code}")
    return time.monotonic() - started


def alert(country: Deployment, partners: int) -> tuple[float, float]:
    """Seconds from posting a threat until the first and the last partner's text reach the provider."""
    posted = country.post_threat()
    wait_for(lambda: len(country.texts()) == partners, "every text", pause=0.25)
    texts = country.provider.texts()
    return texts[0].at - posted, texts[-1].at - posted


def run(partners: int, *, rendering: bool) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder, Deployment(Path(folder), "embedded", partners) as country:
        event, cookies = country.shell(_SEED)
        url, stop = f"{country.url}/reports/{event}/report.pdf", threading.Event()
        report = download(url, cookies)

        def keep_downloading() -> None:
            while rendering and not stop.is_set():
                download(url, cookies)

        with ThreadPoolExecutor(1) as pool:
            downloads = pool.submit(keep_downloading)
            try:
                time.sleep(report / 2)
                first, last = alert(country, partners)
            finally:
                stop.set()
            downloads.result()
    return {"report": report, "first": first, "last": last}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--partners", type=int, default=200)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    loopback.put_up()
    load = os.getloadavg()[0]
    runs: dict[bool, list[dict[str, float]]] = {False: [], True: []}
    for _ in range(options.runs):
        for rendering, done in runs.items():
            done.append(run(options.partners, rendering=rendering))
            print(f"Rendering {rendering}: {done[-1]}", file=sys.stderr)

    def cell(figure: str, *cases: bool) -> str:
        values = [each[figure] for case in cases for each in runs[case]]
        return f"{statistics.median(values):.2f} ({min(values):.2f} to {max(values):.2f})"

    too_slow = statistics.median(each["report"] for done in runs.values() for each in done) >= LIMIT_SECONDS
    print(f"| {options.partners} partners | Seconds |", "|---|---|", sep="\n")
    print(f"| The PDF, from the request to its last byte | {cell('report', False, True)}{' **miss**' * too_slow} |")
    for figure in ("first", "last"):
        print(f"| An alert's {figure} SMS, with no report | {cell(figure, False)} |")
        print(f"| An alert's {figure} SMS, while a report renders | {cell(figure, True)} |")
    print(
        f"\nMedians of {options.runs} runs, with the range in brackets. {os.cpu_count()} cores, {platform.machine()}, "
        f"{platform.system()}, Python {platform.python_version()}; load average {load:.1f} at the start."
    )


if __name__ == "__main__":
    main()
