"""Answering readers from copies, and asking the web process for a new copy once for them all."""

import asyncio
import socket
import sys
import time
from collections import deque
from collections.abc import Coroutine
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from publish.callers import Caller
from publish.usher.copies import Copy, Question
from publish.usher.handing import Handing
from publish.usher.line import Slate

FRESH = 1.0  # seconds, like the next three; less if there is news
USABLE = 5.0  # while a newer copy is on its way
ASK_AGAIN = 0.5  # the first request may be stuck behind busy threads, where the next will not be
PATIENCE = 20.0
MOST_PAGES = 512
MOST_ASKED = 100  # each takes one of the web process's connections
MOST_ASKED_OF_THREADS = 50  # so that busy threads leave room to renew the status page
# A proxy takes a silent hang-up for a dead server, and would then turn away consoles and partners too.
BUSY = (
    b"HTTP/1.1 503 Service Unavailable\r\nRetry-After: 5\r\nCache-Control: no-store\r\n"
    b"Content-Length: 0\r\nConnection: close\r\n\r\n"
)


class Reader(NamedTuple):
    caller: Caller
    etags: bytes
    came: float


@dataclass
class Page:
    copy: Copy | None = None
    asked_at: float = float("-inf")  # of the newest request that is still unanswered
    waiting: deque[Reader] = field(default_factory=deque)


class Readers:
    def __init__(self, handing: Handing, slate: Slate, most_held: int) -> None:
        self._handing, self._slate, self._most_held = handing, slate, most_held
        self._pages: dict[Question, Page] = {}
        self._tasks: set[asyncio.Task[None]] = set()  # the loop itself holds them only weakly
        self._asked, self._has_turned_away = 0, False
        self.held = 0  # those who wait for a copy, or are slow to take one

    def serve(self, caller: Caller, question: Question, etags: bytes) -> None:
        if (page := self._pages.get(question)) is None:
            if len(self._pages) >= MOST_PAGES:
                self._handing.add(caller)
                return
            page = self._pages[question] = Page()
        now, copy = time.monotonic(), page.copy
        is_fresh = copy and copy.asked_at > max(now - FRESH, self._slate.last_news)
        # The reader who makes us ask waits for the answer, so one who comes alone never misses the news.
        asked = not is_fresh and self._ask_if_due(question, page)
        has_room = self.held < self._most_held
        if copy and not (asked and has_room) and now - copy.asked_at < USABLE:
            self._answer(caller, copy.for_reader_with(etags))
        elif has_room:
            self.held += 1
            page.waiting.append(Reader(caller, etags, now))
        elif question.needs_a_thread:
            self._turn_away(caller)
        else:
            self._handing.add(caller)

    def tidy(self) -> None:
        now = time.monotonic()
        for question, page in list(self._pages.items()):
            while page.waiting and now - page.waiting[0].came > PATIENCE:
                self.held -= 1
                self._turn_away(page.waiting.popleft().caller)
            if page.waiting:
                self._ask_if_due(question, page)
            elif not page.copy or now - page.copy.asked_at > USABLE:
                del self._pages[question]

    def _ask_if_due(self, question: Question, page: Page) -> bool:
        now = time.monotonic()
        again, most = (PATIENCE, MOST_ASKED_OF_THREADS) if question.needs_a_thread else (ASK_AGAIN, MOST_ASKED)
        if page.asked_at > max(now - again, self._slate.last_news) or self._asked >= most or self._handing.queued:
            return False
        page.asked_at, self._asked = now, self._asked + 1
        self._start(self._ask(question, page, now))
        return True

    async def _ask(self, question: Question, page: Page, asked_at: float) -> None:
        try:
            reply = await asyncio.wait_for(self._reply_to(question), PATIENCE)
        except OSError:  # `tidy` asks again for those who still wait
            return
        finally:
            self._asked -= 1
            if page.asked_at == asked_at:
                page.asked_at = float("-inf")
        if not reply.startswith(b"HTTP/") or (page.copy and page.copy.asked_at > asked_at):
            return
        copy = Copy(reply, asked_at)
        page.copy = None if copy.status == b"404" else copy  # a message that is missing may be there a moment later
        while page.waiting:
            self.held -= 1
            reader = page.waiting.popleft()
            self._answer(reader.caller, copy.for_reader_with(reader.etags))

    async def _reply_to(self, question: Question) -> bytes:
        ours, theirs = socket.socketpair(type=socket.SOCK_STREAM | socket.SOCK_NONBLOCK)
        with ours:
            self._handing.add(Caller(theirs.detach(), question.peer, question.request))
            parts = []
            while part := await asyncio.get_running_loop().sock_recv(ours, 65536):
                parts.append(part)
            return b"".join(parts)

    def _answer(self, caller: Caller, reply: bytes) -> None:
        if (rest := caller.send(reply)) and self.held < self._most_held:
            self.held += 1
            self._start(self._finish(caller, rest))
        else:
            caller.hang_up()

    def _turn_away(self, caller: Caller) -> None:
        if not self._has_turned_away:
            self._has_turned_away = True
            print("The web process is slow to answer, so some readers are told to try again", file=sys.stderr)
        self._answer(caller, BUSY)

    async def _finish(self, caller: Caller, rest: bytes) -> None:
        try:
            with socket.socket(fileno=caller.descriptor) as connection, suppress(OSError):
                connection.setblocking(False)
                await asyncio.wait_for(asyncio.get_running_loop().sock_sendall(connection, rest), PATIENCE)
        finally:
            self.held -= 1

    def _start(self, work: Coroutine[None, None, None]) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
