"""The fake provider's HTTP server: one thread, so that a hundred slow answers cost next to nothing."""

import asyncio
import json
import threading
from collections.abc import Callable, Coroutine
from contextlib import suppress
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any
from urllib.parse import parse_qsl


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    headers: dict[str, str]
    form: dict[str, str]
    body: bytes = b""


@dataclass(frozen=True)
class Answer:
    status: int
    body: dict[str, Any]
    delay: float


class LoopbackServer:
    def __init__(self, handle: Callable[[Request], Answer], port: int) -> None:
        self.port = port
        self._handle = handle
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, name="fake-twilio", daemon=True)
        self._listener: asyncio.Server | None = None
        self._connections: set[asyncio.Task[Any] | None] = set()

    def start(self) -> None:
        self._thread.start()
        self.listen()

    def stop(self) -> None:
        self.close()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def listen(self) -> None:
        self._run(self._listen())

    def close(self) -> None:
        self._run(self._close())

    def later(self, seconds: float, job: Callable[[], object]) -> None:
        """Call it only while handling a request."""
        self._loop.call_later(seconds, job)

    def _run(self, work: Coroutine[Any, Any, None]) -> None:
        asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _listen(self) -> None:
        self._listener = await asyncio.start_server(self._serve, "127.0.0.1", self.port, backlog=1024)
        self.port = self._listener.sockets[0].getsockname()[1]

    async def _close(self) -> None:
        if self._listener:
            self._listener.close()
        tasks = [task for task in self._connections if task]
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._connections.add(asyncio.current_task())
        try:
            with suppress(asyncio.IncompleteReadError, asyncio.CancelledError, ConnectionError):
                while True:
                    answer = self._handle(await _read(reader))
                    await asyncio.sleep(answer.delay)
                    body = json.dumps(answer.body).encode()
                    head = f"HTTP/1.1 {answer.status} {HTTPStatus(answer.status).phrase}\r\n"
                    head += f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n"
                    writer.write(head.encode() + body)
        finally:
            self._connections.discard(asyncio.current_task())
            writer.close()


async def _read(reader: asyncio.StreamReader) -> Request:
    start, *lines = (await reader.readuntil(b"\r\n\r\n")).decode("latin-1").strip().split("\r\n")
    method, path, _version = start.split(" ")
    headers = {name.lower(): value.strip() for name, _colon, value in (line.partition(":") for line in lines)}
    body = await reader.readexactly(int(headers.get("content-length", 0)))
    form: dict[str, str] = {}
    for name, value in parse_qsl(body.decode()):
        form[name] = f"{form[name]} {value}" if name in form else value  # a list comes as a repeated field
    return Request(method, path, headers, form, body)
