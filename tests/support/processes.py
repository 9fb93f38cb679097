"""Child processes that tests start, watch and end."""

import random
import socket
import subprocess
import time
from contextlib import suppress
from pathlib import Path

PATIENCE = 300  # seconds; generous, because tests share a busy machine
_ports = iter(random.SystemRandom().sample(range(12_000, 32_000), 20_000))  # an order that no other process has


class MissingProgram(Exception):
    pass


def free_port():
    """From below the range that the system gives to outgoing connections, any of which could take it meanwhile."""
    for port in _ports:
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise OSError("No port is free")


def wait_for(condition, what="the condition", timeout=PATIENCE, pause=0.05):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"Waited {timeout} s for {what}")
        time.sleep(pause)
    return value


class Process:
    def __init__(self, command, log: Path, **options):
        self.log = log
        with log.open("wb") as output:
            self.child = subprocess.Popen(
                [str(word) for word in command], stdin=subprocess.DEVNULL, stdout=output, stderr=output, **options
            )

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    def wait_to_say(self, words):
        wait_for(lambda: words in self.output or self.child.poll() is not None, repr(words))
        assert words in self.output, f"{self.child.args} ended:\n{self.output}"
        return self

    def kill(self):
        self.child.kill()
        self.child.wait()

    def stop(self, signal=None):
        """Ask it to stop, and return its exit status."""
        if signal:
            self.child.send_signal(signal)
        else:
            self.child.terminate()
        try:
            return self.child.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            self.kill()
            raise
