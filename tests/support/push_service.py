"""A push service on loopback (RFC 8030), and the browsers that subscribe to it.

In a test, use the fixture `push_service`. For a benchmark, `with in_own_process(delay=0.15) as url`, subscribe
`Browser(url, name)`, and read `report(url)`.
"""

import argparse
import asyncio
import json
import re
import secrets
import socket
import subprocess
import sys
import threading
import time
from base64 import urlsafe_b64decode, urlsafe_b64encode
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from urllib.request import ProxyHandler, build_opener

import jwt
from aiohttp import web
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat


def _text(raw):
    return urlsafe_b64encode(raw).decode().rstrip("=")


def _point(raw):
    return ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), raw)


class Browser:
    """Its keys follow from its name, so a service in another process can decrypt for it."""

    def __init__(self, url, name):
        self.name, self.endpoint = str(name), f"{url}/push/{name}"
        seed = sha256(self.name.encode()).digest()
        self._key = ec.derive_private_key(int.from_bytes(seed[:31]), ec.SECP256R1())
        self._public = self._key.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)
        self._auth = sha256(seed).digest()[:16]
        self.p256dh, self.auth = _text(self._public), _text(self._auth)

    @property
    def subscription(self):
        """As `PushSubscription.toJSON()` gives it."""
        return {"endpoint": self.endpoint, "expirationTime": None, "keys": {"p256dh": self.p256dh, "auth": self.auth}}

    def decrypt(self, body):
        """RFC 8291, written out here so that the library is not checked against itself."""
        salt, sender, record = body[:16], body[21 : 21 + body[20]], body[21 + body[20] :]
        shared = self._key.exchange(ec.ECDH(), _point(sender))
        secret = HKDF(SHA256(), 32, self._auth, b"WebPush: info\0" + self._public + sender).derive(shared)
        key = HKDF(SHA256(), 16, salt, b"Content-Encoding: aes128gcm\0").derive(secret)
        nonce = HKDF(SHA256(), 12, salt, b"Content-Encoding: nonce\0").derive(secret)
        padded = AESGCM(key).decrypt(nonce, record, None).rstrip(b"\0")
        if not padded.endswith(b"\2"):
            raise ValueError("The last record has no delimiter")
        return padded[:-1]


@dataclass
class Message:
    name: str  # the browser's
    body: bytes
    ttl: int
    topic: str
    urgency: str
    authorization: str
    at: float  # when it was accepted, by time.time()

    @cached_property
    def payload(self):
        return Browser("", self.name).decrypt(self.body)

    @property
    def json(self):
        return json.loads(self.payload)


class PushService:
    def __init__(self, delay=0.0):
        self._socket = socket.create_server(("127.0.0.1", 0), backlog=1024)
        self.url = f"http://127.0.0.1:{self._socket.getsockname()[1]}"
        self.delay = delay  # seconds before each answer
        self.answering = threading.Event()  # clear it to hold the answers back
        self.answering.set()
        self.key = None  # if set, the only VAPID key that it takes, as for a real subscription
        self.requests = []  # the path of each, whatever its answer
        self.accepted = []  # every Message, in order
        self.faults = []  # what was wrong with each request that broke the protocol
        self.connections = set()
        self._answers, self._collected, self._claims = {}, {}, {}

    def __enter__(self):
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._runner = asyncio.run_coroutine_threadsafe(self._start(), self._loop).result()
        return self

    def __exit__(self, *_):
        self.answering.set()
        asyncio.run_coroutine_threadsafe(self._runner.cleanup(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def browser(self, name=None):
        return Browser(self.url, secrets.token_urlsafe(24) if name is None else name)

    def answer(self, status, browser=None, *, times=float("inf"), retry_after=None):
        """Give this status, such as 403, 410 or 429, to one browser's messages or to all. `times=0` ends it."""
        headers = {} if retry_after is None else {"Retry-After": str(retry_after)}
        if 300 <= status < 400:
            headers["Location"] = f"{self.url}/push/elsewhere"
        self._answers[browser and browser.name] = [times, status, headers]

    def sent_to(self, browser):
        return [message for message in self.accepted if message.name == browser.name]

    def collect(self, browser):
        """What the browser gets on coming online: of its new messages, the last of each topic, unless expired."""
        new = self.sent_to(browser)[self._collected.get(browser.name, 0) :]
        self._collected[browser.name] = self._collected.get(browser.name, 0) + len(new)
        last = {message.topic: message for message in new}
        kept = [message for message in new if not message.topic or message is last[message.topic]]
        return [message for message in kept if time.time() < message.at + message.ttl]

    async def _start(self):
        runner = web.ServerRunner(web.Server(self._handle, access_log=None), shutdown_timeout=0.1)
        await runner.setup()
        await web.SockSite(runner, self._socket, backlog=1024).start()
        return runner

    async def _handle(self, request):
        if request.path == "/report":
            return web.json_response(self._report(int(request.query["sample"]), "clear" in request.query))
        name, headers, body = request.path.removeprefix("/push/"), request.headers, await request.read()
        self.requests.append(request.path)
        self.connections.add(request.transport and request.transport.get_extra_info("peername"))
        await asyncio.sleep(self.delay)
        while not self.answering.is_set():
            await asyncio.sleep(0.01)
        if fault := self._fault(request, body):
            self.faults.append(fault[1])
            return web.Response(status=fault[0], text=fault[1])
        for answer in (self._answers.get(name), self._answers.get(None)):
            if answer and answer[0] > 0:
                answer[0] -= 1
                # It quotes the address, so that a test notices if the answer is passed on.
                return web.Response(status=answer[1], headers=answer[2], text=f"Not for {request.url}")
        how = int(headers["TTL"]), headers.get("Topic", ""), headers.get("Urgency", "normal")
        self.accepted.append(Message(name, body, *how, headers["Authorization"], time.time()))
        return web.Response(status=201, headers={"Location": f"{self.url}/message/{len(self.accepted)}"})

    def _fault(self, request, body):
        headers = request.headers
        for wrong, status, words in (
            (request.method != "POST" or not request.path.startswith("/push/"), 404, "No such subscription"),
            (not self._is_signed(headers.get("Authorization", "")), 403, "Bad VAPID token"),
            (not headers.get("TTL", "").isdecimal(), 400, "Bad TTL"),
            (not re.fullmatch(r"[A-Za-z0-9_-]{1,32}", headers.get("Topic", "none")), 400, "Bad Topic"),
            (headers.get("Urgency", "normal") not in ("very-low", "low", "normal", "high"), 400, "Bad Urgency"),
            (headers.get("Content-Encoding") != "aes128gcm", 400, "Bad Content-Encoding"),
            (len(body) > 4096, 413, "Too large"),
        ):
            if wrong:
                return status, words
        return None

    def _is_signed(self, header):
        """RFC 8292."""
        if not (parts := re.fullmatch(r"vapid t=([\w.-]+), ?k=([\w-]+)", header)):
            return False
        if header not in self._claims:
            try:
                key = _point(urlsafe_b64decode(parts[2] + "=="))
                required = {"require": ["exp", "sub"]}
                self._claims[header] = jwt.decode(parts[1], key, ["ES256"], required, audience=self.url)
            except (jwt.PyJWTError, ValueError):
                return False
        claims = self._claims[header]
        is_fresh = 0 < claims["exp"] - time.time() <= 24 * 3600
        return is_fresh and claims["sub"].startswith(("mailto:", "https://")) and self.key in (None, parts[2])

    def _report(self, sample, clear):
        accepted = self.accepted
        report = {
            "requests": len(self.requests),
            "accepted": len(accepted),
            "browsers": len({message.name for message in accepted}) if sample else None,
            "first_at": accepted[0].at if accepted else None,
            "last_at": accepted[-1].at if accepted else None,
            "faults": len(self.faults),
            "payloads": [],
            "unreadable": 0,
        }
        for message in accepted[:: max(1, len(accepted) // sample)][:sample] if sample else ():
            try:
                report["payloads"].append(message.payload.decode())
            except (InvalidTag, ValueError):
                report["unreadable"] += 1
        if clear:
            self.requests, self.accepted, self.faults = [], [], []
        return report


@contextmanager
def in_own_process(delay=0.0):
    """Yields the address of a service that takes none of the caller's GIL."""
    command = [sys.executable, "-P", __file__, "--delay", str(delay)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
        try:
            yield child.stdout.readline().strip()
        finally:
            child.terminate()


def report(url, sample=0, clear=False):
    """The service's counts. With `sample`, also how many browsers, and that many of their messages decrypted."""
    with build_opener(ProxyHandler({})).open(f"{url}/report?sample={sample}{'&clear' * clear}", timeout=60) as answer:
        return json.load(answer)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Prints its address, and serves until its input is closed.")
    parser.add_argument("--delay", type=float, default=0)
    with PushService(parser.parse_args().delay) as service:
        print(service.url, flush=True)
        sys.stdin.read()
