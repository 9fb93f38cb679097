"""Answering the crowd on the web server's own loop, so that it never joins the queue for the threads.

Queued, a crowd that outruns the processor takes every connection, and the consoles wait behind it. Here each reader
is answered and gone before the next is let in, and those who must wait do so outside, in the system's backlog.
On Linux a crowd soon gets an usher, and this loop then answers only the usher's few requests.
"""

import socket
import sys
import threading
import time
from functools import partial
from itertools import islice
from typing import Any

from waitress.channel import HTTPChannel
from waitress.task import WSGITask

from publish import callers, memory, views
from publish.middleware import public_route
from publish.replies import Replies, key_of
from publish.usher.post import Post

# A loop that is never idle starves the other threads of the interpreter, so a crowd gets a third of the time at most.
WORK_SECONDS, REST_SECONDS = 0.002, 0.004
ACCEPTED_IN_A_ROW = 64  # before the loop looks at the open connections again


class Task(WSGITask):
    request: Any  # its stubs have the wrong type

    def set_close_on_finish(self) -> None:
        """Waitress hangs up after a 204, which would send a console to the back of the crowd for its next poll."""
        asked_to = self.version != "1.1" or self.request.headers.get("CONNECTION", "").lower() == "close"
        if asked_to or not self.status.startswith("204"):
            super().set_close_on_finish()


class Channel(HTTPChannel):
    task_class = Task
    rested_at = 0.0  # by the loop's processor time
    receiving_on: int | None = None  # the loop's thread, while it reads from this connection
    answer_here = False
    written: list[bytes] | None = None  # a copy of the reply, while one is made on the loop
    server: Any

    def received(self, data: bytes) -> bool:
        from_its_start = self.request is None  # or the end of one request could pass for the whole of another
        self.receiving_on = threading.get_ident()
        taken = super().received(data)
        self.receiving_on = None
        if self.answer_here:  # only now, because `received` holds a lock that `service` needs
            self.answer_here, self.written, version = False, [], memory.held.version()
            with memory.held.unchecked():
                self.service()
            reply, self.written = b"".join(self.written), None
            if from_its_start and self.connected and (key := key_of(data, self.addr[0] if self.addr else "")):
                self.server.replies.keep(key, reply, version)
            if self.connected:
                self.handle_write()
            _rest_if_due()
        return taken

    def write_soon(self, data: bytes) -> int:
        if self.written is not None:
            self.written.append(data)
        return super().write_soon(data)

    def handle_write(self) -> None:
        # Waitress only tries this lock, and spins while the thread that holds it waits for the interpreter.
        with self.outbuf_lock:
            super().handle_write()


def open_lane(server: Any) -> Any:
    """Takes a waitress server that has not begun to run, and returns it."""
    to_threads, has_room = server.add_task, server.readable
    post = server.usher_post = Post(server, partial(_greet, server))

    def add_task(channel: Channel) -> None:
        if channel.receiving_on == threading.get_ident() and _needs_no_database(channel.requests[0]):
            channel.answer_here = True
        else:
            to_threads(channel)

    def handle_accept() -> None:
        for caller in islice(callers.waiting(server.socket), ACCEPTED_IN_A_ROW):
            _greet(server, caller)
            post.notice(caller)
        _rest_if_due()

    server.channel_class, server.add_task, server.replies = Channel, add_task, Replies()
    if sys.platform == "linux":
        # A connection is then handed over with its request already there.
        server.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_DEFER_ACCEPT, 1)
        server.handle_accept = handle_accept
        server.readable = lambda: has_room() & (not post.is_filled())  # both, because each also tidies up
    return server


def _greet(server: Any, caller: callers.Caller) -> None:
    """Send a kept reply and hang up, or else open a channel."""
    reply = server.replies.get(key_of(caller.request, caller.host), memory.held.version())
    if reply and not (reply := caller.send(reply)):
        caller.hang_up()
        return
    connection = caller.as_socket(server.socket)
    try:
        if caller.port:
            server.set_socket_options(connection)
        channel = Channel(server, connection, (caller.host, caller.port), server.adj, map=server._map)
    except OSError:  # they have gone
        connection.close()
        return
    try:
        if reply:  # more than the system would take at once
            channel.write_soon(reply)
            channel.close_when_flushed = True
        else:
            channel.received(caller.request)
    except Exception:  # or waitress would take it for the listener's fault, and close that
        channel.handle_error()


def _rest_if_due() -> None:
    if abs(time.thread_time() - Channel.rested_at) > WORK_SECONDS:
        time.sleep(REST_SECONDS)
        Channel.rested_at = time.thread_time()


def _needs_no_database(request: Any) -> bool:
    route = None if request.error or request.command != "GET" else public_route(request.path)
    if route is None:
        return False
    return route.func is views.style or (route.func in (views.status, views.feed) and memory.held.can_go_unchecked())
