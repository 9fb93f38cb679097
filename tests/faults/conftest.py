import itertools
import sys
import time
from contextlib import ExitStack

import pytest
import requests

from tests.support.deployment import TEXTS_ONLY, Deployment
from tests.support.installation import ROOT
from tests.support.processes import MissingProgram, wait_for

PARTNERS = 600  # several times what the workers keep in flight
PROMPT_ANSWERS = 20  # before the provider stalls
RESUMES_WITHIN = 30
LEASE = 15  # seconds until a dead worker's sends are due again


class Trial(Deployment):
    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self.program = [sys.executable, "-P", ROOT / "tests/support/moving_clock.py"]
        self.env["TEST_CLOCK"] = str(self.folder / "clock")
        self.env["PYTHONPATH"] = str(ROOT)  # this checkout, whichever is installed
        self.ahead = self.deadline = 0
        self.skip(0)

    def skip(self, seconds):
        """Move every process's clock on. Seconds that are skipped after `recover` count against its deadline."""
        self.ahead += seconds
        self.deadline -= seconds
        (self.folder / "next").write_text(str(self.ahead))
        (self.folder / "next").replace(self.env["TEST_CLOCK"])

    def stall_mid_fan_out(self):
        """Post the threat, and return with some texts recorded, some awaiting an answer and some not begun."""

        def slow_down(_item):
            if len(self.provider.items) == PROMPT_ANSWERS:
                self.provider.delay = 6  # well inside our timeout, even on a busy machine

        self.provider.on_accept = slow_down
        self.post_threat()
        wait_for(lambda: self.numbers_with("sent") and len(self.texts()) > PROMPT_ANSWERS, "the fan-out to begin")
        assert self.numbers_with("queued")

    def numbers_with(self, status):
        return {to for (to,) in self.sql(f"""SELECT "to" FROM dispatch_delivery WHERE status = '{status}'""")}

    def awaiting_answers(self):
        """The numbers whose texts the provider has taken, and is slow to answer."""
        return {item.to for item in self.provider.items[PROMPT_ANSWERS:]} & self.numbers_with("sending")

    def acknowledge(self, text, port=None):
        link = text.link.replace(str(self.port), str(port or self.port), 1)
        return requests.post(link, {"name": "Watch room"}, timeout=60)

    def acknowledged(self):
        rows = self.sql("SELECT token FROM dispatch_notification WHERE acknowledged_at IS NOT NULL")
        return {text.to for text in self.provider.texts() for (token,) in rows if text.link.endswith(token)}

    def recover(self, within=RESUMES_WITHIN):
        """The fault is over. Nobody helps from here on."""
        self.provider.delay = 0.15
        self.recovered_at = time.time()
        self.deadline = self.recovered_at + within

    def restart(self, after=0):
        """As the service manager does. How long this machine takes to start Python is not counted."""
        self.recover()
        self.skip(after)
        self.start_workers()
        self.deadline = time.time() + RESUMES_WITHIN - after

    def expect_all_sent(self, may_repeat=()):
        wait_for(lambda: self.numbers_with("sent") | self.acknowledged() == set(self.numbers), "every text", pause=0.5)
        wait_for(lambda: not self.numbers_with("sending"), "the last answers", pause=0.5)
        texts = self.texts()
        assert set(texts) == set(self.numbers)
        assert {number for number, count in texts.items() if count > 1} <= set(may_repeat)
        return texts

    def expect_resumed(self):
        resumed_at = min(text.at for text in self.provider.texts() if text.at > self.recovered_at)
        assert resumed_at < self.deadline


@pytest.fixture
def deploy(tmp_path):
    """deploy(mode, **options) is a running Trial."""
    numbers = itertools.count()
    with ExitStack() as stack:

        def start(mode, partners=PARTNERS, **options):
            try:
                trial = Trial(tmp_path / str(next(numbers)), mode, partners, **{"ladder": TEXTS_ONLY} | options)
                stack.enter_context(trial)
            except MissingProgram as error:
                pytest.skip(str(error))
            stack.callback(lambda: print(trial.logs()[-10_000:]))  # pytest shows it for a failure
            return trial

        yield start
