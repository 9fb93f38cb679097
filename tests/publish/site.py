"""A real web server with one thread, which a request for /healthz keeps busy."""

import http.client
import threading
from contextlib import contextmanager
from types import SimpleNamespace

import waitress
from django.core.wsgi import get_wsgi_application
from django.db import connections

from publish.express import open_lane
from tests.support.web_loop import running


@contextmanager
def serving(**options):
    site = SimpleNamespace(busy=threading.Event(), free=threading.Event(), threads=[])
    django = get_wsgi_application()

    def application(environ, start_response):
        site.threads.append(threading.current_thread().name)
        if environ["PATH_INFO"] == "/healthz":
            site.busy.set()
            site.free.wait(60)
        if environ["PATH_INFO"] == "/echo":
            start_response("200 OK", [])
            return [f"{environ['REMOTE_ADDR']} {environ['REMOTE_PORT']} ".encode() + environ["wsgi.input"].read()]
        response = django(environ, start_response)
        connections.close_all()
        return response

    def ask(path, method="GET", body=None, source="127.0.0.1", **headers):
        connection = http.client.HTTPConnection("127.0.0.1", site.port, timeout=60, source_address=(source, 0))
        connection.request(method, path, body, headers)
        return connection

    site.server = open_lane(waitress.create_server(application, host="127.0.0.1", port=0, threads=1, **options))
    site.ask, site.get = ask, lambda path: ask(path).getresponse().read().decode()
    site.post = site.server.usher_post
    try:
        with running(site.server) as site.port:
            try:
                yield site
            finally:
                site.free.set()
    finally:
        if usher := site.post.usher:
            usher.close()
            usher.child.wait(60)
