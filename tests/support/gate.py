"""Keeps the live server's requests inside the test that caused them."""

import threading
from contextlib import closing, contextmanager


class Gate:
    """A WSGI application that passes requests on only while it is open."""

    def __init__(self, application):
        self.application, self.is_open, self.inside = application, False, 0
        self.changed = threading.Condition()

    def __call__(self, environ, start_response):
        with self.changed:
            is_admitted = self.is_open
            self.inside += 1
        try:
            if is_admitted:
                with closing(self.application(environ, start_response)) as response:
                    yield from response
            else:
                start_response("503 No test is running", [])
        finally:
            with self.changed:
                self.inside -= 1
                self.changed.notify_all()

    @contextmanager
    def opened(self):
        """Leaving waits for every request that is still being answered."""
        self.is_open = True
        try:
            yield
        finally:
            with self.changed:
                self.is_open = False
                assert self.changed.wait_for(lambda: not self.inside, timeout=120), "A request outlived its test"
