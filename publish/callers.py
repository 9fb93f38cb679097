"""New connections on Linux, handled without letting go of the interpreter.

Python's own socket calls let go of it each time. In a fan-out it takes milliseconds to get it back, so a crowd would
fill the backlog, with the partners' acknowledgements behind it. None of these calls ever waits.
"""

import ctypes
import os
import socket
from collections.abc import Iterator
from ctypes import c_char_p, c_int, c_size_t, c_ssize_t, c_void_p
from dataclasses import dataclass
from functools import cache

LONGEST_REQUEST = 8192
_LONGEST_ADDRESS = 128
_PORT = slice(2, 4)
_HOST = {socket.AF_INET: slice(4, 8), socket.AF_INET6: slice(8, 24)}  # within a sockaddr


@dataclass(frozen=True)
class Caller:
    """End with `hang_up` or `as_socket`."""

    descriptor: int
    host: str
    request: bytes  # as much as has come
    port: int = 0  # none for the usher's own connections

    def send(self, reply: bytes) -> bytes:
        """Returns what the system would not take."""
        return reply[max(0, _libc().send(self.descriptor, reply, len(reply), socket.MSG_NOSIGNAL)) :]

    def hang_up(self) -> None:
        _libc().close(self.descriptor)

    def as_socket(self, listener: socket.socket) -> socket.socket:
        return socket.socket(listener.family, listener.type, listener.proto, self.descriptor)


def waiting(listener: socket.socket) -> Iterator[Caller]:
    """Accept connections for as long as there are any. The listener must not block."""
    libc, family = _libc(), listener.family
    address, request = ctypes.create_string_buffer(_LONGEST_ADDRESS), ctypes.create_string_buffer(LONGEST_REQUEST)
    flags = socket.SOCK_NONBLOCK | socket.SOCK_CLOEXEC
    while (descriptor := libc.accept4(listener.fileno(), address, ctypes.byref(c_int(len(address))), flags)) >= 0:
        size = max(0, libc.recv(descriptor, request, len(request), 0))
        host, port = socket.inet_ntop(family, address.raw[_HOST[family]]), int.from_bytes(address.raw[_PORT])
        yield Caller(descriptor, host, request.raw[:size], port)


def passed_on(line: socket.socket, longest: int) -> tuple[bytes, int | None]:
    """The next message from another process, and the descriptor sent with it. Raises as `recvmsg` does.

    If this process has no descriptor free, the message stays on the line.
    """
    text, attached = ctypes.create_string_buffer(longest), _Attached()
    part = _Part(ctypes.addressof(text), longest)
    message = _Message(None, 0, ctypes.addressof(part), 1, ctypes.addressof(attached), ctypes.sizeof(attached))
    if (size := _libc().recvmsg(line.fileno(), ctypes.byref(message), socket.MSG_CMSG_CLOEXEC | socket.MSG_PEEK)) < 0:
        raise OSError(code := ctypes.get_errno(), os.strerror(code))
    if attached.size != socket.CMSG_LEN(ctypes.sizeof(c_int)):
        return text.raw[:size], None
    _libc().recv(line.fileno(), text, longest, 0)
    return text.raw[:size], attached.descriptor


class _Part(ctypes.Structure):  # iovec
    _fields_ = [("start", c_void_p), ("size", c_size_t)]


class _Attached(ctypes.Structure):  # cmsghdr, with one descriptor
    _fields_ = [("size", c_size_t), ("level", c_int), ("kind", c_int), ("descriptor", c_int)]


class _Message(ctypes.Structure):  # msghdr
    _fields_ = [
        ("name", c_void_p),
        ("name_size", c_int),
        ("parts", c_void_p),
        ("part_count", c_size_t),
        ("attached", c_void_p),
        ("attached_size", c_size_t),
        ("flags", c_int),
    ]


@cache
def _libc() -> ctypes.PyDLL:
    libc = ctypes.PyDLL(None, use_errno=True)
    libc.accept4.argtypes = [c_int, c_void_p, c_void_p, c_int]
    libc.recv.argtypes, libc.recv.restype = [c_int, c_void_p, c_size_t, c_int], c_ssize_t
    libc.recvmsg.argtypes, libc.recvmsg.restype = [c_int, c_void_p, c_int], c_ssize_t
    libc.send.argtypes, libc.send.restype = [c_int, c_char_p, c_size_t, c_int], c_ssize_t
    return libc
