"""Runs `twfp` with NAME leading to this machine, as a public name does. Nothing is asked of a name server."""

import socket

NAME = "alert.twfp.test"
_look_up = socket.getaddrinfo


def look_up(host, *arguments, **options):
    return _look_up("127.0.0.1" if host == NAME else host, *arguments, **options)


if __name__ == "__main__":
    from twfp.cli import main

    socket.getaddrinfo = look_up
    main()
