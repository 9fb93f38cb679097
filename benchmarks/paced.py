"""Times an evacuation at the provider's default rates, and prints the table for docs/performance.md.

A heads-up is still going out, each text is reported as delivered, and the consoles are open.
"""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

import requests

from benchmarks.fan_out import SIGN_IN, peak_megabytes
from benchmarks.fan_out_consoles import Consoles
from demo import loopback
from tests.support.deployment import MODES, Deployment
from tests.support.processes import wait_for

PARTNERS = 150
RATES = {"sms": 10.0, "voice": 1.0}
HEAD_START = 3  # seconds for which the heads-up has been going out
TARGET = 1.2
_ONLY_LANDLINES = """
from django.db.models import F
from contacts.models import Contact
Contact.objects.filter(mobile__in={numbers}).update(phone=F("mobile"), mobile="")
"""


def time_evacuation(mode: str, landlines: int) -> tuple[float, float]:
    """The seconds from the confirmation until the last partner's first text or call, and the peak megabytes."""
    rates = {"TWILIO_SMS_PER_SECOND": "", "TWILIO_CALLS_PER_SECOND": ""}
    with (
        tempfile.TemporaryDirectory() as folder,
        Deployment(Path(folder), mode, PARTNERS, durable=True, settings=rates) as country,
    ):
        provider = country.provider
        provider.callbacks, provider.rates = True, RATES
        country.shell(_ONLY_LANDLINES.format(numbers=country.numbers[PARTNERS - landlines :]))
        cookies = country.shell(SIGN_IN)
        with Consoles(country.port, cookies):
            country.post_threat()
            time.sleep(HEAD_START)
            confirmed = _evacuate(country, cookies[0])

            def first_contacts() -> dict[str, float] | None:
                first = {item.to: item.at for item in provider.items[::-1] if item.body.startswith("EVACUATE")}
                return first if len(first) == PARTNERS else None

            last = max(wait_for(first_contacts, "every first contact", pause=1).values())
        if provider.refusals:
            raise RuntimeError("The provider's rate was exceeded")
        return last - confirmed, max(peak_megabytes(process.child.pid) for process in country.processes)


def _evacuate(country: Deployment, cookie: str) -> float:
    """Confirm it as the officer does, and return when."""
    ((event, revision),) = country.sql("SELECT id, revision FROM sop_event")
    token, confirmed = "x" * 32, time.time()
    form = {"action": "evacuate_all", "revision": revision, "reason": "Benchmark", "csrfmiddlewaretoken": token}
    headers = {"Cookie": f"{cookie}; csrftoken={token}"}
    answer = requests.post(f"{country.url}/events/{event}/decide/", form, headers=headers, allow_redirects=False)
    if answer.status_code != 302:
        raise RuntimeError(f"The decision was answered with {answer.status_code}")
    return confirmed


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run benchmark paced", description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--landlines", type=int, nargs="+", default=[0, 15], help="partners who cannot be texted")
    options = parser.parse_args()
    loopback.put_up()
    print(
        "| Layout | With only a landline | The rates allow, s | Last first contact, s | Times that | Peak memory, MB |"
    )
    print("|---" * 6 + "|")
    for landlines in options.landlines:
        allowed = max((PARTNERS - landlines) / RATES["sms"], landlines / RATES["voice"])
        for mode in MODES:
            runs = [time_evacuation(mode, landlines) for _ in range(options.runs)]
            seconds, megabytes = map(statistics.median, zip(*runs, strict=True))
            ratio = f"{seconds / allowed:.2f}" + " **miss**" * (seconds / allowed > TARGET)
            print(f"| {mode} | {landlines} | {allowed:.1f} | {seconds:.1f} | {ratio} | {megabytes:.0f} |", flush=True)
    print(f"\nMedians of {options.runs} runs.")


if __name__ == "__main__":
    main()
