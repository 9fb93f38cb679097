"""Keeps tests on this machine."""

from demo.loopback import outside_host

attempts = []  # kept, because the code under test may swallow the error


def audit(event, arguments):
    """An audit hook, which Python calls before it touches the network."""
    if host := outside_host(event, arguments):
        attempts.append(host)
        raise RuntimeError(f"Tests stay on loopback, and this one tried {host}")
