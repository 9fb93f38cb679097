"""The web server, and stopping cleanly."""

import errno
import os
import signal
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from django.db import connections
from waitress.server import create_server

from twfp import security

THREADS = 8  # each holds one database connection
STALLED_SECONDS = 12  # a caller who is silent this long is dropped, to free the connection
EVERY_ADDRESS = ("0.0.0.0", "::")


def listen(host: str, port: int) -> socket.socket:
    """Take the port first, so that a second copy stops before it has touched anything."""
    if not 0 <= port <= 65535:
        raise CommandError(f"The port must be between 0 and 65535; it is {port}.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise CommandError(f"Port {port} is in use. Stop what is using it, or give another with --port.") from error
        raise CommandError(f"Cannot listen on {host}, port {port}: {error.strerror}") from error


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = "localhost" if host in EVERY_ADDRESS else f"[{host}]" if ":" in host else host
    return f"http://{host}:{port}"


def web_server(listener: socket.socket) -> Any:
    """A server whose `run` answers requests until the process is interrupted."""
    connections.close_all()  # this thread has no more use for one
    return create_server(
        get_wsgi_application(),
        sockets=[listener],
        threads=THREADS,
        connection_limit=500,
        channel_timeout=STALLED_SECONDS,
        cleanup_interval=1,
        asyncore_use_poll=True,
        **security.waitress_options(settings.TWFP_PUBLIC_URL),
    )


@contextmanager
def until_stopped() -> Iterator[None]:
    """Ctrl-C or SIGTERM leaves the block. A second one ends the process without waiting for sends in flight."""
    stops = (signal.SIGINT, signal.SIGTERM)

    def interrupt(*_: object) -> None:
        for stop in stops:
            signal.signal(stop, lambda *_: os._exit(1))
        raise KeyboardInterrupt

    for stop in stops:
        signal.signal(stop, interrupt)
    with suppress(KeyboardInterrupt):
        yield
