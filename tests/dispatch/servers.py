"""A web server and a mail server on loopback, which keep what they are sent."""

import asyncio
import email
import email.policy
import socket
import threading
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult


@dataclass
class Received:
    method: str
    path: str
    headers: object
    body: bytes

    @property
    def fields(self):
        return dict(parse_qsl(self.body.decode() or urlsplit(self.path).query))


class Web(ThreadingHTTPServer):
    """Stands for a siren, an SMS gateway, or whatever answers in Twilio's place."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.received = []
        self.status, self.answer, self.answer_headers = 200, "", {}
        self.before_answering = lambda: None
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def __exit__(self, *details):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        web = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        web.received.append(Received(self.command, self.path, self.headers, body))
        web.before_answering()
        self.send_response(web.status)
        for name, value in (web.answer_headers | {"Content-Length": len(web.answer.encode())}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(web.answer.encode())

    do_POST = do_GET

    def log_message(self, *_):
        pass


class MailServer:
    user, password = "twfp", "the mail password"

    def __init__(self, tls=None, starttls=None):
        self.messages, self.recipients = [], []
        self.sign_ins = []  # for each, whether it was encrypted
        self.refusals = {}  # address -> the answer to RCPT
        self.confirms_after = 0  # seconds from accepting a message to saying so
        self.tokens = None  # a TokenServer, whose tokens it takes
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self._controller = Controller(
            self,
            "127.0.0.1",
            self.port,
            ready_timeout=60,
            authenticator=self._check,
            auth_require_tls=False,
            ssl_context=tls,
            tls_context=starttls,
            require_starttls=bool(starttls),
        )

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *_):
        self._controller.stop()

    def _check(self, server, _session, _envelope, _mechanism, given):
        self.sign_ins.append(server.transport.get_extra_info("ssl_object") is not None)
        return AuthResult(success=tuple(given) == (self.user.encode(), self.password.encode()), handled=False)

    async def auth_XOAUTH2(self, server, _arguments):
        if self.tokens.accepts((await server.challenge_auth("")).decode()):
            return AuthResult(success=True)
        await server.challenge_auth('{"status": "401"}')
        return AuthResult(success=False, handled=False)

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        if address not in self.refusals:
            envelope.rcpt_tos.append(address)
        return self.refusals.get(address, "250 OK")

    async def handle_DATA(self, _server, _session, envelope):
        self.recipients += envelope.rcpt_tos
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        await asyncio.sleep(self.confirms_after)
        return "250 OK"
