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
from collections.abc import Callable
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
NOTE = "Benchmark acknowledgement"
VERDICT = "over 3 m"
NAMES = {
    "embedded": "TWFP, embedded",
    "production": "TWFP, PostgreSQL and Redis",
    "floor": "Bare SDK on 100 threads (the floor)",
    "apprise": "Apprise",
}
_SIGN_IN = f"""
from django.test import Client
from contacts.models import Staff
result = []
for _ in range({CONSOLES}):
    client = Client()
    client.force_login(Staff.objects.get())
    result.append("; ".join(f"{{name}}={{cookie.value}}" for name, cookie in client.cookies.items()))
"""


@dataclass(frozen=True)
class Run:
    first: float
    last: float
    verdict: float | None = None
    on_screen: float | None = None
    megabytes: float | None = None


def time_twfp(mode: str, partners: int, options: argparse.Namespace) -> Run:
    with (
        tempfile.TemporaryDirectory() as folder,
        Deployment(Path(folder), mode, partners, ladder={"call_at_once": options.calls}, durable=True) as country,
        Consoles(country.port, country.shell(_SIGN_IN)) as consoles,
    ):
        provider = country.provider
        provider.callbacks = options.callbacks
        time.sleep(3)  # until start-up is over and every console has polled
        posted = country.post_threat()

        wait_for(lambda: len(provider.texts()) >= partners / 2, "half of the texts", pause=0.02)
        acknowledged = time.time()
        requests.post(provider.texts()[0].link, {"note": NOTE}, timeout=60).raise_for_status()
        wait_for(lambda: len(country.texts()) == partners, "every text", pause=0.25)
        on_screen = wait_for(lambda: consoles.all_saw(NOTE), "the acknowledgement", pause=0.25) - acknowledged

        megabytes = max(peak_megabytes(process.child.pid) for process in country.processes)
        return Run(*first_and_last(provider, partners, posted), verdict_seconds(consoles, posted), on_screen, megabytes)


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


def measure(partners: int, options: argparse.Namespace) -> dict[str, list[Run]]:
    """The senders take turns, so that a change in the machine's load falls on them all."""
    senders: dict[str, Callable[[], Run]] = {mode: partial(time_twfp, mode, partners, options) for mode in MODES}
    senders["floor"] = partial(time_baseline, baselines.floor, partners)
    senders["apprise"] = partial(time_baseline, baselines.apprise, partners)
    runs: dict[str, list[Run]] = {}
    for _ in range(options.runs):
        for name in NAMES:
            # Apprise takes a minute over 2,000, nearly all of it waiting, so once is enough.
            if name in options.without or (name == "apprise" and name in runs):
                continue
            try:
                run = senders[name]()
            except MissingProgram as error:
                print(f"{NAMES[name]}: {error}", file=sys.stderr)
                continue
            print(f"{partners} partners, {NAMES[name]}: {run.first:.2f} to {run.last:.2f} s", file=sys.stderr)
            runs.setdefault(name, []).append(run)
    return runs


def rows(partners: int, runs: dict[str, list[Run]]) -> list[str]:
    def median(name: str, figure: str) -> float:
        return statistics.median(getattr(run, figure) for run in runs[name])

    lines = []
    for name in runs:
        first, last = median(name, "first"), median(name, "last")
        ratio, lasts = last / median("floor", "last"), [run.last for run in runs[name]]
        spread = f" ({min(lasts):.2f} to {max(lasts):.2f})" if len(lasts) > 1 else ""
        cells = [f"{first:.2f}", f"{last:.2f}{spread}", f"{ratio:.1f}", "", "", ""]
        if name in MODES:
            verdict, on_screen, megabytes = (median(name, figure) for figure in ("verdict", "on_screen", "megabytes"))
            cells[3:] = f"{verdict:.2f}", f"{on_screen:.2f}", f"{megabytes:.0f}"
            behind_apprise = "apprise" in runs and last >= median("apprise", "last")
            misses = [first > 0.25, behind_apprise, ratio > 2.5, verdict > 1, on_screen > 1]
            misses.append(name == "embedded" and megabytes >= 300)
            cells = [f"{cell} **miss**" if missed else cell for cell, missed in zip(cells, misses, strict=True)]
        lines.append(f"| {partners:,} | {NAMES[name]} | {' | '.join(cells)} |")
    return lines


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run benchmark", description=__doc__)
    parser.add_argument("--partners", type=int, nargs="+", default=[200, 2000])
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--without", nargs="+", default=[], choices=[*MODES, "apprise"])
    parser.add_argument("--no-calls", dest="calls", action="store_false", help="do not ring each partner as well")
    parser.add_argument("--callbacks", action="store_true", help="have the provider report each text as delivered")
    options = parser.parse_args()
    loopback.put_up()
    load = os.getloadavg()[0]
    table = [line for partners in options.partners for line in rows(partners, measure(partners, options))]
    print(
        "| Partners | Sender | First SMS, s | Last SMS, s | Times the floor | Verdict, s | Acknowledgement, s "
        "| Peak memory, MB |"
    )
    print("|---" * 8 + "|", *table, sep="\n")
    print(
        f"\nMedians of {options.runs} runs (one for Apprise), with the range in brackets. "
        f"Calls {'on' if options.calls else 'off'}, delivery callbacks {'on' if options.callbacks else 'off'}. "
        f"{os.cpu_count()} cores of {processor()}, Python {platform.python_version()}; "
        f"load average {load:.1f} at the start."
    )


if __name__ == "__main__":
    main()
