"""Keeps the demo on this computer, whatever addresses are typed into its settings pages."""

import ipaddress
import os
import sys
from typing import Any


def outside_host(event: str, arguments: tuple[Any, ...]) -> str | None:
    """The host beyond loopback, if any, that one of Python's audit events is about to reach or look up."""
    if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    else:
        return None
    host = host.decode() if isinstance(host, bytes) else host
    if host in (None, "", "localhost"):
        return None
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return str(host)
    # Resolving a numeric address sends no packet.
    return None if address.is_loopback or event.startswith("socket.get") else str(host)


def put_up() -> None:
    """Block connections beyond loopback for the rest of the process's life."""

    def refuse(event: str, arguments: tuple[Any, ...]) -> None:
        if host := outside_host(event, arguments):
            raise PermissionError(f"The demo does not contact {host}, or anything else outside this computer")

    os.environ["no_proxy"] = os.environ["NO_PROXY"] = "*"  # a proxy on loopback would bypass the block
    sys.addaudithook(refuse)
