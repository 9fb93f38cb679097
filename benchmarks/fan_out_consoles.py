"""Consoles that poll as the real page does, and note when they are first sent some words."""

import html
import http.client
import re
import threading
import time
from typing import Self
from urllib.parse import urlencode

POLL_SECONDS = 0.5
_STAMP = re.compile(r'<input type="hidden" class="stamp"[^>]* name="(\w+)" value="([^"]*)"')


class Console(threading.Thread):
    def __init__(self, port: int, cookie: str, offset: float, stopping: threading.Event) -> None:
        super().__init__(daemon=True)
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        self.headers = {"Cookie": cookie}
        self.offset, self.stopping = offset, stopping
        self.stamps: dict[str, str] = {}
        self.received: list[tuple[float, str]] = []
        self.fetch("/")
        self.headers["HX-Request"] = "true"

    def fetch(self, path: str) -> None:
        self.connection.request("GET", path, headers=self.headers)
        response = self.connection.getresponse()
        page = response.read().decode()
        if response.status not in (200, 204):
            raise RuntimeError(f"A console was answered with {response.status}")
        self.received.append((time.time(), page))
        self.stamps |= {name: html.unescape(value) for name, value in _STAMP.findall(page)}

    def run(self) -> None:
        # Like the page, it drops a tick that comes while a poll is unanswered.
        while not self.stopping.wait(POLL_SECONDS - (time.time() - self.offset) % POLL_SECONDS):
            self.fetch("/live/?" + urlencode(self.stamps))
        self.connection.close()

    def first_saw(self, words: str) -> float | None:
        return next((at for at, page in self.received if words in page), None)


class Consoles:
    """One for each cookie, with their polls spread evenly."""

    def __init__(self, port: int, cookies: list[str]) -> None:
        self.stopping = threading.Event()
        gap = POLL_SECONDS / max(len(cookies), 1)
        self.all = [Console(port, cookie, index * gap, self.stopping) for index, cookie in enumerate(cookies)]

    def __enter__(self) -> Self:
        for console in self.all:
            console.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stopping.set()
        for console in self.all:
            console.join()

    def all_saw(self, words: str) -> float | None:
        """When the last of them did."""
        if not all(console.is_alive() for console in self.all):
            raise RuntimeError("A console lost its connection")
        moments = [moment for console in self.all if (moment := console.first_saw(words))]
        return max(moments) if len(moments) == len(self.all) else None
