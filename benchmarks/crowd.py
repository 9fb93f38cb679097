"""Times a fan-out and the consoles with and without a crowd on the status page and the CAP feed.

Run it with `./run benchmark crowd`, on a quiet Linux machine. It prints the tables for docs/performance.md.
"""

import argparse
import itertools
import os
import platform
import random
import statistics
import sys
import tempfile
import time
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

import requests

from benchmarks.crowd_country import AlertedCountry
from benchmarks.crowd_readers import bare_server, crowd
from benchmarks.fan_out import CONSOLES, NAMES, NOTE, first_and_last, verdict_seconds
from benchmarks.fan_out_consoles import Consoles
from demo import loopback
from tests.support.deployment import MODES, Deployment
from tests.support.processes import MissingProgram, wait_for

POLLS = 40
PROXIES = {"caddy": "behind Caddy", "none": "with no proxy"}
TARGET = 1.5  # behind Caddy, the last SMS against its time with no crowd
CROWDS = {"steady": "already there", "sudden": "comes with the bulletin", "elsewhere": "on a bare server"}
# Each figure's heading, scale and decimals.
FIGURES = {
    "busy": ("Web process busy, %", 100, 0),
    "poll": ("Console poll (95%), ms", 1000, 0),
    "first": ("First SMS, s", 1, 2),
    "last": ("Last SMS, s", 1, 2),
    "verdict": ("Verdict, s", 1, 2),
    "on_screen": ("Acknowledgement, s", 1, 2),
}


@dataclass(frozen=True)
class Case:
    rate: int
    kind: str = "steady"

    def __str__(self) -> str:
        return f"{self.rate:,} a second, {CROWDS[self.kind]}" if self.rate else "None"


@dataclass(frozen=True)
class Run:
    busy: float
    poll: float
    first: float
    last: float
    verdict: float
    on_screen: float
    slow_answer: float  # the 99th percentile
    unanswered: float


def poll_seconds(consoles: Consoles, url: str) -> float:
    """The 95th percentile of a console's poll."""
    console, waits = consoles.all[0], []
    with requests.Session() as session:
        for _ in range(POLLS):
            response = session.get(f"{url}/live/", params=dict(console.stamps), headers=console.headers, timeout=60)
            response.raise_for_status()
            waits.append(response.elapsed.total_seconds())
            time.sleep(0.03)
    return sorted(waits)[POLLS * 95 // 100 - 1]


def processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def time_twfp(alerted: AlertedCountry, case: Case, watching: int, proxy: str) -> Run:
    with (
        alerted.afresh(behind_caddy=proxy == "caddy") as (country, front),
        tempfile.TemporaryDirectory() as folder,
        bare_server() if case.kind == "elsewhere" else nullcontext(front) as port,
        Consoles(front, alerted.cookies[:watching]) as consoles,
        crowd(port, case.rate, Path(folder), go := Path(folder, "go")) as figures,
    ):
        provider, partners, pid = country.provider, len(country.numbers), country.webs[0].child.pid
        url = f"http://127.0.0.1:{front}"
        if "Tsunami alert for" not in requests.get(f"{url}/status/", timeout=60).text:
            raise RuntimeError("The status page does not show the earlier alert")
        if case.kind != "sudden":
            go.touch()
        time.sleep(1.5)  # until start-up is over and every console has polled
        began, used = time.monotonic(), processor_seconds(pid)
        poll = poll_seconds(consoles, url)
        busy = (processor_seconds(pid) - used) / (time.monotonic() - began)
        go.touch()
        posted = country.post_threat(front)
        wait_for(lambda: len(provider.texts()) >= partners / 2, "half of the texts", pause=0.02)
        acknowledged = time.time()
        link = provider.texts()[0].link.replace(country.url, url)
        requests.post(link, {"note": NOTE}, timeout=60).raise_for_status()
        wait_for(lambda: len(country.texts()) == partners, "every text", pause=0.25)
        on_screen = wait_for(lambda: consoles.all_saw(NOTE), "the acknowledgement", pause=0.25) - acknowledged
        times = (*first_and_last(provider, partners, posted), verdict_seconds(consoles, posted), on_screen)
    return Run(busy, poll, *times, *figures[1:])


def measure(mode: str, proxy: str, cases: list[Case], options: argparse.Namespace) -> dict[Case, list[Run]]:
    runs: dict[Case, list[Run]] = {case: [] for case in cases}
    order = random.Random(0)
    with tempfile.TemporaryDirectory() as folder, Deployment(Path(folder), mode, options.partners) as deployment:
        alerted = AlertedCountry(deployment)
        # The cases take turns, so that a change in the machine's load falls on them all.
        for _ in range(options.runs):
            for case in order.sample(cases, len(cases)):
                runs[case].append(time_twfp(alerted, case, options.consoles, proxy))
                print(f"{NAMES[mode]}; {case}: {runs[case][-1]}", file=sys.stderr)
    return runs


def row(case: Case, runs: list[Run], calm: list[Run], proxy: str) -> str:
    def median(name: str, among: list[Run] = runs) -> float:
        return statistics.median(getattr(run, name) for run in among)

    cells = {name: f"{median(name) * scale:.{decimals}f}" for name, (_heading, scale, decimals) in FIGURES.items()}
    if case.kind == "sudden":  # these are measured before the bulletin
        cells |= {"busy": "", "poll": ""}
    ratio = median("last") / median("last", calm)
    missed = " **miss**" * (proxy == "caddy" and case.kind != "elsewhere" and ratio > TARGET)
    of_crowd = [f"{ratio:.2f}{missed}", f"{median('slow_answer') * 1000:.0f}", f"{median('unanswered'):.0f}"]
    return f"| {' | '.join([str(case), *cells.values(), *(of_crowd if case.rate else [''] * 3)])} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run benchmark crowd", description=__doc__)
    parser.add_argument("--rates", type=int, nargs="+", default=[1000], help="requests a second")
    parser.add_argument("--crowds", nargs="+", default=list(CROWDS), choices=CROWDS)
    parser.add_argument("--partners", type=int, default=200)
    parser.add_argument("--consoles", type=int, default=CONSOLES, choices=range(1, CONSOLES + 1), metavar="N")
    parser.add_argument("--runs", type=int, default=9)
    parser.add_argument("--modes", nargs="+", default=MODES, choices=MODES)
    parser.add_argument("--proxies", nargs="+", default=list(PROXIES), choices=PROXIES)
    options = parser.parse_args()
    loopback.put_up()
    load = os.getloadavg()[0]
    cases = [Case(0), *(Case(rate, kind) for rate in options.rates if rate for kind in options.crowds)]
    headings = ["Crowd", *(heading for heading, *_ in FIGURES.values())]
    headings += ["Last SMS, times no crowd", "Crowd's wait (99%), ms", "Unanswered"]
    for mode, proxy in itertools.product(options.modes, options.proxies):
        try:
            runs = measure(mode, proxy, cases, options)
        except MissingProgram as error:
            print(f"{NAMES[mode]}: {error}", file=sys.stderr)
            continue
        print(f"{NAMES[mode]}, {PROXIES[proxy]}\n\n| {' | '.join(headings)} |", "|---" * len(headings) + "|", sep="\n")
        print(*(row(case, each, runs[Case(0)], proxy) for case, each in runs.items()), "", sep="\n", flush=True)
    print(
        f"Medians of {options.runs} runs with {options.partners:,} partners and {options.consoles} consoles. "
        f"{os.cpu_count()} cores, shared with the crowd itself; {platform.machine()}, {platform.system()}, "
        f"Python {platform.python_version()}; load average {load:.1f} at the start."
    )


if __name__ == "__main__":
    main()
