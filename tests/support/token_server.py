"""Microsoft's sign-in service on loopback: it grants tokens, and lets a mail server check them."""

import json
import secrets
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl

TENANT, CLIENT_ID = "office.example", "00001111-aaaa-2222-bbbb-3333cccc4444"
CLIENT_SECRET = "a~test+secret&of=ours"
SETTINGS = {"oauth_tenant": TENANT, "oauth_client_id": CLIENT_ID, "oauth_client_secret": CLIENT_SECRET}


class TokenServer(ThreadingHTTPServer):
    """Give a TWFP process `environment`. Its tokens open the mailbox `user`."""

    def __init__(self, user="duty@office.example"):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        self.environment = {"TWFP_OAUTH_URL": self.url}
        self.user, self.scope = user, "https://outlook.office365.com/.default"
        self.lifetime, self.secret_expired = 3599, False
        self.requests = []  # the form of each request for a token
        self.tokens = []  # those that are valid; clear it to revoke them
        self.fault = None  # (status, body) to give in place of a token
        self.answering = threading.Event()  # clear it to hold the answers back
        self.answering.set()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.answering.set()
        self.shutdown()
        self.server_close()

    def used_here(self, monkeypatch):
        """Have the test's own process use it."""
        monkeypatch.setenv("TWFP_OAUTH_URL", self.url)
        monkeypatch.setattr("core.oauth._cache", {})  # an earlier test's server may have had the same port
        return self

    def accepts(self, xoauth2):
        """Whether a mail server should take this answer, already decoded from base64."""
        return any(xoauth2 == f"user={self.user}\x01auth=Bearer {token}\x01\x01" for token in self.tokens)

    def grant(self, path, form):
        self.requests.append(form)
        self.answering.wait()
        if self.fault:
            return self.fault
        for wrong, status, error, code in (
            (path != f"/{TENANT}/oauth2/v2.0/token", 400, "invalid_request", 90002),
            (form.get("grant_type") != "client_credentials", 400, "unsupported_grant_type", 70003),
            (form.get("client_id") != CLIENT_ID, 400, "unauthorized_client", 700016),
            (form.get("client_secret") != CLIENT_SECRET, 401, "invalid_client", 7000215),
            (self.secret_expired, 401, "invalid_client", 7000222),
            (form.get("scope") != self.scope, 400, "invalid_scope", 70011),
        ):
            if wrong:  # it quotes the request, so that a test notices if the description is passed on
                return status, {"error": error, "error_codes": [code], "error_description": f"AADSTS{code}: {form}"}
        self.tokens.append(token := secrets.token_urlsafe(1100))  # as long as a real one
        return 200, {"token_type": "Bearer", "expires_in": self.lifetime, "access_token": token}

    def introspect(self, form):
        """RFC 7662."""
        return 200, {"active": form.get("token") in self.tokens, "username": self.user}


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        server = self.server
        status, body = server.introspect(form) if self.path == "/introspect" else server.grant(self.path, form)
        content = body if isinstance(body, bytes) else json.dumps(body).encode()
        with suppress(OSError):  # the caller may have given up
            self.send_response(status)
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(content)))
            if 300 <= status < 400:
                self.send_header("Location", f"{server.url}/elsewhere")
            self.end_headers()
            self.wfile.write(content)

    def log_message(self, *_):
        pass
