"""What passes between the usher and the web process: the listener, connections, and two times in shared memory."""

import mmap
import os
import select
import socket
import time

from publish.callers import LONGEST_REQUEST, Caller, passed_on

_LONGEST_ADDRESS = 64


def new_line() -> tuple[socket.socket, socket.socket]:
    ends = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    for end in ends:
        end.setblocking(False)
    return ends


def call(line: socket.socket, listener: socket.socket, linger: float) -> None:
    socket.send_fds(line, [str(linger).encode()], [listener.fileno()])


def wait_to_be_called(line: socket.socket) -> tuple[socket.socket, float] | None:
    """The listener and the seconds to linger, or None if the web process has gone."""
    waiting = select.poll()
    waiting.register(line, select.POLLIN)
    waiting.poll()
    linger, descriptors, *_ = socket.recv_fds(line, 64, 1)
    return (socket.socket(fileno=descriptors[0]), float(linger)) if linger else None


def hand_over(line: socket.socket, caller: Caller) -> None:
    """If this raises, the caller is still ours."""
    socket.send_fds(line, [f"{caller.host} {caller.port} ".encode(), caller.request], [caller.descriptor])
    caller.hang_up()


def take(line: socket.socket) -> Caller | None:
    """The next caller, or None if it must wait for a free descriptor. Raises EOFError when the usher has gone."""
    message, descriptor = passed_on(line, _LONGEST_ADDRESS + LONGEST_REQUEST)
    if not message:
        raise EOFError
    host, port, request = message.split(b" ", 2)
    return None if descriptor is None else Caller(descriptor, host.decode(), request, int(port))


class Slate:
    """Times by the monotonic clock, which both processes share. Writing one never lets go of the interpreter."""

    _SIZE = 16

    def __init__(self, descriptor: int) -> None:
        os.ftruncate(descriptor, self._SIZE)
        self._times = memoryview(mmap.mmap(descriptor, self._SIZE)).cast("d")

    @property
    def last_beat(self) -> float:
        return self._times[0]

    @property
    def last_news(self) -> float:
        return self._times[1]

    def beat(self) -> None:
        self._times[0] = time.monotonic()

    def announce_news(self) -> None:
        self._times[1] = time.monotonic()
