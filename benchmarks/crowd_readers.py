"""The public, as readers who come at a steady rate whether or not the earlier ones were answered.

They use bare sockets, because they share the machine with what is measured.
"""

import itertools
import multiprocessing
import selectors
import socket
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from demo import loopback
from tests.support.processes import wait_for

# A link that was shared often carries a different query for each reader.
PATHS = ("/status/", "/status/?shared={}", "/status/style.css", "/status/age.js", "/cap/feed.xml")
HEADERS = "Host: 127.0.0.1\r\nAccept-Encoding: gzip\r\nConnection: close\r\n"
PATIENCE = 10  # seconds, after which a reader gives up
MOST_WAITING = 900  # beyond this a reader counts as unanswered, or the process would run out of files
TICK = 0.005


@dataclass
class Reader:
    request: bytes
    started: float
    answer: bytes = b""


class Readers:
    """Each on a new connection."""

    def __init__(self, port: int) -> None:
        self.port = port
        self.waiting = selectors.DefaultSelector()
        self.waits: list[float] = []  # of those who had a whole answer

    def send_one(self, path: str) -> None:
        if len(self.waiting.get_map()) < MOST_WAITING:
            request = f"GET {path} HTTP/1.1\r\n{HEADERS}\r\n".encode()
            connection = socket.socket(type=socket.SOCK_STREAM | socket.SOCK_NONBLOCK)
            self.waiting.register(connection, selectors.EVENT_WRITE, Reader(request, time.monotonic()))
            connection.connect_ex(("127.0.0.1", self.port))

    def carry_on(self) -> None:
        for key, _events in self.waiting.select(0):
            assert isinstance(key.fileobj, socket.socket)
            if self._is_over(key.fileobj, key.data):
                self.waiting.unregister(key.fileobj)
                key.fileobj.close()

    def _is_over(self, connection: socket.socket, reader: Reader) -> bool:
        try:
            if reader.request:
                connection.sendall(reader.request)
                reader.request = b""
                self.waiting.modify(connection, selectors.EVENT_READ, reader)
                return False
            while part := connection.recv(65536):
                reader.answer += part
        except OSError as error:
            return not isinstance(error, BlockingIOError)
        if reader.answer.startswith(b"HTTP/1.1 200") and (wait := time.monotonic() - reader.started) < PATIENCE:
            self.waits.append(wait)
        return True


def be_crowd(port: int, rate: int, running: Path, go: Path | None = None) -> tuple[float, float, float]:
    """Returns the answers a second, the 99th percentile of their waits, and how many went unanswered."""
    running.touch()
    while go and not go.exists() and running.exists():
        time.sleep(TICK)
    readers, paths, started, come = Readers(port), itertools.cycle(PATHS), time.monotonic(), 0
    while running.exists():
        while come < (time.monotonic() - started) * rate:
            readers.send_one(next(paths).format(come))
            come += 1
        readers.carry_on()
        time.sleep(TICK)
    ended = time.monotonic()
    while readers.waiting.get_map() and time.monotonic() < ended + PATIENCE:
        readers.carry_on()
        time.sleep(TICK)
    waits = sorted(readers.waits)
    return len(waits) / (ended - started), waits[len(waits) * 99 // 100] if waits else 0, come - len(waits)


@contextmanager
def crowd(port: int, rate: int, folder: Path, go: Path | None = None) -> Iterator[list[float]]:
    """In a process of its own, which waits for the file `go`. The list gets the crowd's figures when the block ends."""
    running, figures = folder / "crowd", list[float]()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=loopback.put_up) as own_process:
        result = own_process.submit(be_crowd, port, rate, running, go)
        wait_for(running.exists, "the crowd")
        try:
            yield figures
        finally:
            running.unlink()
        figures += result.result()


def _answer_barely(listener: socket.socket) -> None:
    reply = b"HTTP/1.1 200 OK\r\n\r\n" + bytes(1500)
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_DEFER_ACCEPT, 1)
    while True:
        with listener.accept()[0] as connection, suppress(OSError):
            connection.recv(8192)
            connection.sendall(reply)


@contextmanager
def bare_server() -> Iterator[int]:
    """Gives the port of a server that is no part of TWFP. A crowd on it shows what sharing the machine costs."""
    with socket.create_server(("127.0.0.1", 0), backlog=1024) as listener:
        process = multiprocessing.get_context("spawn").Process(target=_answer_barely, args=[listener])
        process.start()
        try:
            yield listener.getsockname()[1]
        finally:
            process.kill()
            process.join()
