import os
import select
import socket
import sys

import pytest

from publish import callers

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these are Linux's calls")


@pytest.mark.parametrize("family, host", [(socket.AF_INET, "127.0.0.1"), (socket.AF_INET6, "::1")])
def test_a_caller_is_known_by_address_and_answered(family, host):
    try:
        listener = socket.create_server((host, 0), family=family)
    except OSError:
        assert family == socket.AF_INET6
        pytest.skip("this machine has no IPv6")
    with listener, socket.create_connection(listener.getsockname()[:2], timeout=30) as reader:
        listener.setblocking(False)
        reader.sendall(b"GET /\0 and more")
        select.select([listener], [], [], 30)
        [caller] = callers.waiting(listener)
        assert (caller.host, caller.request) == (host, b"GET /\0 and more")
        assert caller.port == reader.getsockname()[1]
        assert not os.get_inheritable(caller.descriptor)  # or a PDF's process would hold the connection open
        assert caller.send(b"all\0of it") == b""
        caller.hang_up()
        assert reader.makefile("rb").read() == b"all\0of it"
