"""Times a fan-out against a fake provider on loopback, and prints the table for docs/performance.md.

Run it with `./run benchmark`, on a quiet machine. It needs Linux to read the peak memory.
"""

import argparse
import multiprocessing
import os
import platform
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import requests

from benchmarks import fan_out_baselines as baselines
from benchmarks.fan_out_consoles import Consoles
from demo import loopback
from demo.provider import FakeTwilio
from tests.support.deployment import MODES, Deployment, partner_numbers
from tests.support.processes import MissingProgram, wait_for

PROVIDER_SECONDS = 0.15
CONSOLES = 20
TARGETS = {0: 2, CONSOLES: 2.5}  # times the floor, by the consoles that are open
NOTE = "Benchmark acknowledgement"
VERDICT = "over 3 m"
NAMES = {
    "embedded": "TWFP, embedded",
    "production": "TWFP, PostgreSQL and Redis",
    "floor": "Bare SDK on 100 threads (the floor)",
    "apprise": "Apprise",
}
SIGN_IN = f"""
from django.test import Client
from contacts.models import Staff
result = []
for _ in range({CONSOLES}):
    client = Client()
    client.force_login(Staff.objects.get())
    result.append("; ".join(f"{{name}}={{cookie.value}}" for name, cookie in client.cookies.items()))
"""

Case = tuple[str, int]  # a sender, and how many consoles are open


@dataclass(frozen=True)
class Run:
    first: float
    last: float
    verdict: float | None = None
    on_screen: float | None = None
    megabytes: float | None = None


def time_twfp(mode: str, watched: bool, partners: int, options: argparse.Namespace) -> Run:
    with (
        tempfile.TemporaryDirectory() as folder,
        Deployment(Path(folder), mode, partners, ladder={"call_at_once": options.calls}, durable=True) as country,
        Consoles(country.port, country.shell(SIGN_IN) if watched else []) as consoles,
    ):
        provider = country.provider
        provider.callbacks = options.callbacks
        time.sleep(3)  # until start-up is over and every console has polled
        posted = country.post_threat()

        wait_for(lambda: len(provider.texts()) >= partners / 2, "half of the texts", pause=0.02)
        acknowledged = time.time()
        requests.post(provider.texts()[0].link, {"note": NOTE}, timeout=60).raise_for_status()
        wait_for(lambda: len(country.texts()) == partners, "every text", pause=0.25)
        verdict = on_screen = None
        if watched:
            on_screen = wait_for(lambda: consoles.all_saw(NOTE), "the acknowledgement", pause=0.25) - acknowledged
            verdict = verdict_seconds(consoles, posted)

        megabytes = max(peak_megabytes(process.child.pid) for process in country.processes)
        return Run(*first_and_last(provider, partners, posted), verdict, on_screen, megabytes)


def time_baseline(send: baselines.Baseline, partners: int) -> Run:
    """In a process of its own, as TWFP is."""
    own_process = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=loopback.put_up)
    with baselines.Provider(delay=PROVIDER_SECONDS, callbacks=False) as provider, own_process:
        started = own_process.submit(send, provider.url, partner_numbers(partners)).result()
        return Run(*first_and_last(provider, partners, started))


def first_and_last(provider: FakeTwilio, partners: int, started: float) -> tuple[float, float]:
    texts = provider.texts()
    if sorted(text.to for text in texts) != partner_numbers(partners):
        raise RuntimeError("Not every partner got exactly one text")
    return texts[0].at - started, texts[-1].at - started


def verdict_seconds(consoles: Consoles, posted: float) -> float:
    seconds: float = wait_for(lambda: consoles.all_saw(VERDICT), "the verdict") - posted
    if seconds <= 0:
        raise RuntimeError("The consoles had the verdict's words before the bulletin came")
    return seconds


def peak_megabytes(pid: int) -> float:
    return int(re.findall(r"VmHWM:\s+(\d+) kB", Path(f"/proc/{pid}/status").read_text())[0]) * 1024 / 1e6


def processor() -> str:
    names = re.findall(r"^model name\s*: (.+)", Path("/proc/cpuinfo").read_text(), re.M)
    return names[0] if names else platform.machine()


def measure(partners: int, options: argparse.Namespace) -> dict[Case, list[Run]]:
    """The senders take turns, so that a change in the machine's load falls on them all."""
    senders: dict[Case, Callable[[], Run]] = {
        (mode, consoles): partial(time_twfp, mode, bool(consoles), partners, options)
        for mode in MODES
        for consoles in options.consoles
    }
    senders["floor", 0] = partial(time_baseline, baselines.floor, partners)
    senders["apprise", 0] = partial(time_baseline, baselines.apprise, partners)
    runs: dict[Case, list[Run]] = {}
    for _ in range(options.runs):
        for (name, consoles), send in senders.items():
            # Apprise takes a minute over 2,000, nearly all of it waiting, so once is enough.
            if name in options.without or (name == "apprise" and (name, 0) in runs):
                continue
            try:
                run = send()
            except MissingProgram as error:
                print(f"{NAMES[name]}: {error}", file=sys.stderr)
                continue
            print(
                f"{partners}, {NAMES[name]}, {consoles} consoles: {run.first:.2f} to {run.last:.2f} s", file=sys.stderr
            )
            runs.setdefault((name, consoles), []).append(run)
    return runs


def rows(partners: int, runs: dict[Case, list[Run]]) -> Iterator[str]:
    def median(case: Case, figure: str) -> float | None:
        values = [value for run in runs.get(case, ()) if (value := getattr(run, figure)) is not None]
        return statistics.median(values) if values else None

    def cell(value: float | None, most: float | None, form: str = ".2f", after: str = "") -> str:
        missed = name in MODES and value is not None and most is not None and value > most
        return "" if value is None else f"{value:{form}}{after}" + " **miss**" * missed

    floor = statistics.median(run.last for run in runs["floor", 0])
    for case, own in runs.items():
        (name, consoles), lasts = case, [run.last for run in own]
        spread = f" ({min(lasts):.2f} to {max(lasts):.2f})" if len(lasts) > 1 else ""
        cells = [
            str(consoles) if name in MODES else "",
            cell(median(case, "first"), 0.25),
            cell(median(case, "last"), median(("apprise", 0), "last"), after=spread),
            cell(statistics.median(lasts) / floor, TARGETS[consoles], ".1f"),
            cell(median(case, "verdict"), 1),
            cell(median(case, "on_screen"), 1),
            cell(median(case, "megabytes"), 300, ".0f"),
        ]
        yield f"| {partners:,} | {NAMES[name]} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run benchmark", description=__doc__)
    parser.add_argument("--partners", type=int, nargs="+", default=[200, 2000])
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--consoles", type=int, nargs="+", default=list(TARGETS), choices=TARGETS)
    parser.add_argument("--without", nargs="+", default=[], choices=[*MODES, "apprise"])
    parser.add_argument("--no-calls", dest="calls", action="store_false", help="do not ring each partner as well")
    parser.add_argument("--callbacks", action="store_true", help="have the provider report each text as delivered")
    options = parser.parse_args()
    loopback.put_up()
    load = os.getloadavg()[0]
    table = [line for partners in options.partners for line in rows(partners, measure(partners, options))]
    print(
        "| Partners | Sender | Consoles | First SMS, s | Last SMS, s | Times the floor | Verdict, s "
        "| Acknowledgement, s | Peak memory, MB |"
    )
    print("|---" * 9 + "|", *table, sep="\n")
    print(
        f"\nMedians of {options.runs} runs (one for Apprise), with the range in brackets. "
        f"Calls {'on' if options.calls else 'off'}, delivery callbacks {'on' if options.callbacks else 'off'}. "
        f"{os.cpu_count()} cores of {processor()}, Python {platform.python_version()}; "
        f"load average {load:.1f} at the start."
    )


if __name__ == "__main__":
    main()
