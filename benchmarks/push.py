"""Times Web Push against a push service on loopback, and prints the tables for docs/performance.md.

Run it with `./run benchmark push`, on a quiet Linux machine.
"""

import argparse
import json
import multiprocessing
import os
import platform
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

import requests
from requests.adapters import HTTPAdapter

from benchmarks.fan_out import peak_megabytes, processor
from demo import loopback
from tests.support import push_country, push_service
from tests.support.deployment import TEXTS_ONLY, Deployment
from tests.support.processes import MissingProgram, wait_for

SERVICE_SECONDS = 0.15
FLOOR_THREADS, CROWD_THREADS = 100, 20
SAMPLE = 200  # messages decrypted from each run
TEXT_ROUNDS = 5  # the partners' texts take under a second, so one round says little
STALLED_SECONDS = 60
TARGET, TEXTS_TARGET = 1.5, 1.25
LAYOUTS = {  # each one's name, mode and workers
    "embedded": ("TWFP, embedded", "embedded", 1),
    "one": ("TWFP, PostgreSQL and Redis, one worker", "production", 1),
    "two": ("TWFP, PostgreSQL and Redis, two workers", "production", 2),
}
CASES = ("floor", "sending", "mid-run", "subscribing")
_EXPECTED = """
from publish.models import PublicStatement
from publish.push.wording import payload
from publish.statements.notices import notice
statement = PublicStatement.objects.last()
result = payload(statement, notice(statement, "en")).decode()
"""
_STOP = """
from django.utils import timezone
from publish.models import PushRun
PushRun.objects.update(expires_at=timezone.now())
"""


@dataclass(frozen=True)
class Run:
    first: float
    last: float
    last_text: float = 0
    megabytes: float = 0


def floor(url: str, subscribers: int, payload: str) -> float:
    """Bare pywebpush, with its key loaded and its connections kept open. Returns when it started."""
    from py_vapid import Vapid
    from pywebpush import webpush

    key, session = Vapid(), _session(FLOOR_THREADS)
    key.generate_keys()
    subscriptions = [push_service.Browser(url, number).subscription for number in range(subscribers)]

    def send(subscription: dict[str, Any]) -> None:
        claims: dict[str, str | int] = {"sub": "mailto:twfp@example.org"}
        webpush(subscription, payload, key, claims, ttl=3600, timeout=60, requests_session=session)

    started = time.time()
    with ThreadPoolExecutor(FLOOR_THREADS) as pool:
        list(pool.map(send, subscriptions))
    return started


def time_floor(url: str, subscribers: int, payload: str) -> Run:
    """In a process of its own, as TWFP is."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=loopback.put_up) as own_process:
        started = own_process.submit(floor, url, subscribers, payload).result()
    return Run(*first_and_last(url, subscribers, payload, started))


def first_and_last(url: str, subscribers: int, payload: str, started: float) -> tuple[float, float]:
    report = push_service.report(url, SAMPLE, clear=True)
    if (report["accepted"], report["browsers"], report["faults"]) != (subscribers, subscribers, 0):
        raise RuntimeError(f"Not every subscriber got exactly one message: {report | {'payloads': None}}")
    if report["unreadable"] or set(report["payloads"]) != {payload}:
        raise RuntimeError("A decrypted message is not the statement")
    return report["first_at"] - started, report["last_at"] - started


def _session(connections: int) -> requests.Session:
    session = requests.Session()
    session.trust_env = False
    session.mount("http://", HTTPAdapter(pool_maxsize=connections))
    return session


class Alert:
    """A country under an evacuation order. Each round is an update, which goes to every partner and subscriber."""

    def __init__(self, country: Deployment, url: str) -> None:
        self.country, self.url, self.subscribers = country, url, 0
        self.desk, self.numbers = push_country.Desk(country), count(1)
        self.payload = ""
        self.decide("evacuate_all")

    def grow_to(self, subscribers: int) -> None:
        self.wait_for_quiet()
        push_country.add_subscribers(self.country, self.url, self.subscribers, subscribers)
        self.subscribers = subscribers

    def decide(self, action: str = "update") -> tuple[float, float]:
        """Returns when it was posted, and the seconds until the last partner's text."""
        provider, numbers = self.country.provider, sorted(self.country.numbers)
        before, self.rounds = len(provider.items), next(self.numbers)
        self.words = f"This is update {self.rounds}."
        posted = self.desk.decide(action, self.words)
        wait_for(lambda: len(provider.items) >= before + len(numbers), "every text", pause=0.05)
        texts = provider.items[before:]
        if sorted(text.to for text in texts) != numbers:
            raise RuntimeError("Not every partner got exactly one text")
        return posted, max(text.at for text in texts) - posted

    def wait_for_quiet(self) -> None:
        """Until every decision so far has a run that has ended."""
        accepted, deadline = -1, 0.0
        while self.country.sql("SELECT COUNT(*) FROM publish_pushrun WHERE ending != ''") != [(self.rounds,)]:
            if (now := self.accepted()) != accepted:
                accepted, deadline = now, time.monotonic() + STALLED_SECONDS
            if time.monotonic() > deadline:
                raise RuntimeError(f"Sending has stalled\n{self.country.logs()}")
            time.sleep(0.5)

    def accepted(self) -> int:
        return int(push_service.report(self.url)["accepted"])

    def time_texts_alone(self) -> float:
        self.wait_for_quiet()
        return self.decide()[1]

    def time_sending(self) -> Run:
        self.wait_for_quiet()
        posted, last_text = self.decide()
        self.wait_for_quiet()
        self.payload = self.country.shell(_EXPECTED)
        if self.words not in json.loads(self.payload)["body"]:
            raise RuntimeError("The message lacks the officer's words")
        megabytes = max(peak_megabytes(process.child.pid) for process in self.country.processes)
        return Run(*first_and_last(self.url, self.subscribers, self.payload, posted), last_text, megabytes)

    def time_texts_mid_run(self) -> list[float]:
        """Each decision is made while the push of the one before is going at full speed."""
        self.decide()
        seconds = []
        for _ in range(TEXT_ROUNDS):
            enough = self.accepted() + min(500, self.subscribers // 2)
            wait_for(lambda enough=enough: self.accepted() >= enough, "the push to be under way", pause=0.05)
            seconds.append(self.decide()[1])
        wait_for(lambda: len(self.country.sql("SELECT 1 FROM publish_pushrun")) == self.rounds, "the last run")
        self.country.shell(_STOP)
        self.wait_for_quiet()
        push_service.report(self.url, clear=True)
        return seconds


@contextmanager
def deployed(layout: str, url: str, partners: int) -> Iterator[Deployment]:
    _name, mode, workers = LAYOUTS[layout]
    options = {"workers": workers, "ladder": TEXTS_ONLY, "durable": True, "settings": push_country.settings_for(url)}
    with tempfile.TemporaryDirectory() as folder, Deployment(Path(folder), mode, partners, **options) as country:
        time.sleep(3)  # until start-up is over
        yield country


def time_subscribing(layout: str, url: str, subscribers: int) -> str:
    """From one address and under a threat, while the console is loaded again and again."""
    bodies = [push_service.Browser(url, number).subscription for number in range(subscribers)]
    with deployed(layout, url, 10) as country, ThreadPoolExecutor(CROWD_THREADS) as pool:
        session, cookies = _session(CROWD_THREADS), push_country.Desk(country).cookies

        def console() -> float:
            began = time.monotonic()
            requests.get(country.url, cookies=cookies, timeout=60).raise_for_status()
            return time.monotonic() - began

        def subscribe(body: object) -> None:
            while (status := session.post(f"{country.url}/status/push/", json=body, timeout=60).status_code) == 503:
                time.sleep(0.2)
            if status != 201:
                raise RuntimeError(f"A subscription was answered with {status}")

        alone, began = statistics.median(console() for _ in range(9)), time.monotonic()
        posts, waits = [pool.submit(subscribe, body) for body in bodies], [console()]
        while not posts[-1].done():
            time.sleep(0.5)
            waits.append(console())
        for post in posts:
            post.result()
        seconds = time.monotonic() - began
        if country.sql("SELECT COUNT(*) FROM publish_pushsubscriber") != [(subscribers,)]:
            raise RuntimeError("Not every subscription was kept")
    console_cells = f"{alone:.2f} | {statistics.median(waits):.2f} | {max(waits):.2f}"
    return f"| {subscribers:,} | {LAYOUTS[layout][0]} | {seconds:.1f} | {console_cells} |"


class Figures:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.smallest = options, min(options.subscribers)
        self.floors: list[Run] = []
        self.runs: dict[tuple[int, str], list[Run]] = {}  # by subscribers and layout
        self.alone: dict[str, float] = {}  # by layout: the last text with no subscribers
        self.mid_run: dict[str, float] = {}

    def measure(self, layout: str, url: str) -> None:
        """The floor takes turns with TWFP, so that a change in the machine's load falls on both."""
        options = self.options
        with deployed(layout, url, options.partners) as country:
            alert = Alert(country, url)
            self.alone[layout] = statistics.median(alert.time_texts_alone() for _ in range(TEXT_ROUNDS))
            for size in sorted(set(options.subscribers)):
                alert.grow_to(size)
                for _ in range(options.runs if size == self.smallest else 1):
                    self.runs.setdefault((size, layout), []).append(run := alert.time_sending())
                    print(f"{size}, {LAYOUTS[layout][0]}: {run.first:.2f} to {run.last:.2f} s", file=sys.stderr)
                if size == self.smallest and "floor" in options.cases:
                    self.floors.append(time_floor(url, size, alert.payload))
                if size == self.smallest and "mid-run" in options.cases:
                    self.mid_run[layout] = statistics.median(alert.time_texts_mid_run())

    def lines(self) -> Iterator[str]:
        yield (
            "| Subscribers | Sender | First push, s | Last push, s | A second | Times the floor | Last SMS, s "
            "| Times no subscribers | The same, mid-run | Peak memory, MB |"
        )
        yield "|---" * 10 + "|"
        floor_each = statistics.median(run.last for run in self.floors) / self.smallest if self.floors else None
        if self.floors:
            timing = _timing(self.smallest, self.floors)
            yield f"| {self.smallest:,} | Bare pywebpush on 100 threads (the floor) | {timing} | 1.00 | | | | |"
        for layout, seconds in self.alone.items():
            yield f"| 0 | {LAYOUTS[layout][0]} | | | | | {seconds:.2f} | | | |"
        for (size, layout), runs in sorted(self.runs.items(), key=lambda pair: pair[0][0]):
            last_text = statistics.median(run.last_text for run in runs)
            cells = [
                _timing(size, runs),
                _times(statistics.median(run.last for run in runs) / size, floor_each, TARGET),
                f"{last_text:.2f}",
                _times(last_text, self.alone[layout], TEXTS_TARGET),
                _times(self.mid_run.get(layout) if size == self.smallest else None, self.alone[layout], TEXTS_TARGET),
                f"{max(run.megabytes for run in runs):.0f}",
            ]
            yield f"| {size:,} | {LAYOUTS[layout][0]} | {' | '.join(cells)} |"


def _timing(subscribers: int, runs: list[Run]) -> str:
    lasts = [run.last for run in runs]
    spread = f" ({min(lasts):.1f} to {max(lasts):.1f})" if len(lasts) > 1 else ""
    first, last = statistics.median(run.first for run in runs), statistics.median(lasts)
    return f"{first:.2f} | {last:.1f}{spread} | {subscribers / last:,.0f}"


def _times(value: float | None, base: float | None, most: float) -> str:
    return f"{value / base:.2f}" + " **miss**" * (value / base > most) if value and base else ""


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run benchmark push", description=__doc__)
    parser.add_argument("--subscribers", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--partners", type=int, default=200)
    parser.add_argument("--runs", type=int, default=3, help="at the smallest size; each larger one is run once")
    parser.add_argument("--layouts", nargs="+", default=list(LAYOUTS), choices=LAYOUTS)
    parser.add_argument("--cases", nargs="+", default=CASES[:3], choices=CASES, help="by default, all but the last")
    options = parser.parse_args()
    if min(*options.subscribers, options.partners, options.runs) < 1:
        parser.error("the subscribers, partners and runs must each be at least 1")
    loopback.put_up()
    load, figures, crowds = os.getloadavg()[0], Figures(options), []
    with push_service.in_own_process(SERVICE_SECONDS) as url:
        for layout in options.layouts:
            try:
                if set(options.cases) - {"subscribing"}:
                    figures.measure(layout, url)
                if "subscribing" in options.cases:
                    crowds.append(time_subscribing(layout, url, figures.smallest))
            except MissingProgram as error:
                print(f"{LAYOUTS[layout][0]}: {error}", file=sys.stderr)
    if figures.runs:
        print(*figures.lines(), "", sep="\n")
    if crowds:
        print("| Subscribing | Layout | Seconds | Console alone, s | In the crowd, s | At worst, s |")
        print("|---" * 6 + "|", *crowds, "", sep="\n")
    print(
        f"Medians, with the range in brackets. {options.partners} partners. "
        f"{os.cpu_count()} cores of {processor()}, Python {platform.python_version()}; "
        f"load average {load:.1f} at the start."
    )


if __name__ == "__main__":
    main()
