"""A stand-in for Twilio on loopback, for the demo's simulated phones, the tests and the benchmarks."""

import base64
import secrets
import threading
import time
import urllib.error
import urllib.request
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Self
from urllib.parse import parse_qsl, urlencode, urlsplit

from defusedxml import ElementTree
from twilio.request_validator import RequestValidator

from demo.provider_content import Contents, Refusal
from demo.provider_http import Answer, LoopbackServer, Request

Poster = Callable[[str, dict[str, str], dict[str, str]], tuple[int, str]]
_SID_PREFIXES = {"sms": "SM", "voice": "CA", "whatsapp": "MM"}


@dataclass
class Item:
    """A text, a call or a WhatsApp message that the provider accepted."""

    kind: str  # "sms", "voice" or "whatsapp"
    sid: str
    fields: dict[str, str]
    at: float = field(default_factory=time.time)
    status: str = "queued"
    error_code: int | None = None
    filled: tuple[str, str, str] = ("", "", "")  # a template's text, and its button's title and payload

    @property
    def to(self) -> str:
        return self.fields["To"].removeprefix("whatsapp:")

    @property
    def body(self) -> str:
        """What the text says, or what the call speaks."""
        return self.filled[0] or self.fields.get("Body") or spoken(self.fields["Twiml"])

    @property
    def link(self) -> str:
        return next((word for word in self.body.split() if word.startswith(("http://", "https://"))), "")


def spoken(twiml: str) -> str:
    return " ".join(say.text or "" for say in ElementTree.fromstring(twiml).iter("Say"))


def post_on_loopback(url: str, fields: dict[str, str], headers: dict[str, str]) -> tuple[int, str]:
    if urlsplit(url).hostname not in ("127.0.0.1", "localhost", "::1"):
        raise OSError(f"The fake provider calls back on loopback only, not {url}")
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        with opener.open(urllib.request.Request(url, urlencode(fields).encode(), headers), timeout=15) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as refusal:
        return refusal.code, ""


class FakeTwilio:
    """Implements the Messages, Calls and Content APIs. Change its attributes while it runs to simulate faults."""

    account_sid = "AC" + "0" * 32
    auth_token = "fake-auth-token"
    number = "+12465550199"

    def __init__(self, *, port: int = 0, delay: float = 0, callbacks: bool = True) -> None:
        self.delay = delay  # seconds between accepting a request and answering it
        self.callbacks = callbacks  # report each text as delivered automatically
        self.callback_delay = 0.3
        self.refusing = 0  # an HTTP status with which to refuse everything
        self.refuse_callback_urls = False  # as Twilio does when the address is not public
        self.errors: dict[str, int] = {}  # number, or whatsapp:number -> the error code with which it is refused
        self.rates: dict[str, float] = {}  # "sms" or "voice" -> most a second; more is refused with 429
        self.account = {"sid": self.account_sid, "status": "active", "type": "Full"}
        self.balance = 250.0
        self.numbers = {self.number: {"sms": True, "voice": True}}  # that the account holds, with what each can do
        self.contents = Contents()
        self.post: Poster = post_on_loopback
        self.on_accept: Callable[[Item], object] | None = None  # runs before the request is answered
        self.items: list[Item] = []
        self.refusals: list[tuple[str, int]] = []  # (number, error code)
        self._by_sid: dict[str, Item] = {}
        self._recent: dict[str, deque[float]] = {kind: deque() for kind in _SID_PREFIXES}
        self._server = LoopbackServer(self._handle, port)
        self._callers = ThreadPoolExecutor(2, "fake-twilio-callback")
        self._changed = threading.Condition()

    def start(self) -> Self:
        self._server.start()
        return self

    def stop(self) -> None:
        self._server.stop()
        self._callers.shutdown(cancel_futures=True)

    __enter__ = start

    def __exit__(self, *_: object) -> None:
        self.stop()

    def go_down(self) -> None:
        """Drop every connection and refuse new ones, until `come_up`."""
        self._server.close()

    def come_up(self) -> None:
        self._server.listen()

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self._server.port}"

    @property
    def environment(self) -> dict[str, str]:
        """The variables, and the Django settings of the same names, that point TWFP here."""
        return {
            "TWILIO_BASE_URL": self.url,
            "TWILIO_ACCOUNT_SID": self.account_sid,
            "TWILIO_AUTH_TOKEN": self.auth_token,
            "TWILIO_FROM": self.number,
        }

    def texts(self, to: str | None = None) -> list[Item]:
        return [item for item in self.items if item.kind == "sms" and to in (None, item.to)]

    def calls(self, to: str | None = None) -> list[Item]:
        return [item for item in self.items if item.kind == "voice" and to in (None, item.to)]

    def whatsapps(self, to: str | None = None) -> list[Item]:
        return [item for item in self.items if item.kind == "whatsapp" and to in (None, item.to)]

    def item(self, sid: str) -> Item:
        return self._by_sid[sid]

    def wait_for(self, condition: Callable[[], object], timeout: float = 30) -> None:
        with self._changed:
            if not self._changed.wait_for(condition, timeout):
                raise TimeoutError(f"Gave up with {len(self.texts())} texts and {len(self.calls())} calls")

    def report(self, item: Item, status: str, error_code: int | None = None) -> int:
        """Make a signed status callback, if one was asked for. Returns the HTTP status of the answer, or 0."""
        item.status, item.error_code = status, error_code
        if "StatusCallback" not in item.fields:
            return 0
        noun = "Call" if item.kind == "voice" else "Message"
        fields = {f"{noun}Sid": item.sid, f"{noun}Status": status, "To": item.fields["To"], "From": self.number}
        if error_code:
            fields["ErrorCode"] = str(error_code)
        return self.signed_post(item.fields["StatusCallback"], fields)[0]

    def answer(self, call: Item, press: str = "") -> str:
        """Pick up, perhaps press a key, and hang up. Returns what was said after the key."""
        said = ""
        gather = ElementTree.fromstring(call.fields["Twiml"]).find("Gather")
        if press and gather is not None:
            fields = {"CallSid": call.sid, "CallStatus": "in-progress", "To": call.to, "Digits": press}
            status, twiml = self.signed_post(gather.attrib["action"], fields)
            said = spoken(twiml) if status == 200 else ""
        self.report(call, "completed")
        return said

    def reply(self, public_url: str, sender: str, text: str, **more: str) -> int:
        """Send a text from a partner's phone to the installation at `public_url`."""
        fields = {"MessageSid": "SM" + secrets.token_hex(16), "From": sender, "To": self.number, "Body": text}
        return self.signed_post(f"{public_url}/twilio/reply", fields | more)[0]

    def press(self, public_url: str, message: Item, sender: str = "") -> int:
        """Press a WhatsApp message's button."""
        _text, title, payload = message.filled
        button = {"ButtonText": title, "ButtonPayload": payload, "OriginalRepliedMessageSid": message.sid}
        return self.reply(public_url, f"whatsapp:{sender or message.to}", title, **button)

    def signed_post(self, url: str, fields: dict[str, str]) -> tuple[int, str]:
        fields = {"AccountSid": self.account_sid, **fields}
        signature = RequestValidator(self.auth_token).compute_signature(url, fields)
        return self.post(url, fields, {"X-Twilio-Signature": signature})

    def _handle(self, request: Request) -> Answer:
        credentials = base64.b64encode(f"{self.account_sid}:{self.auth_token}".encode()).decode()
        if request.headers.get("authorization") != f"Basic {credentials}":
            return self._refuse(request, 401, 20003)
        if self.refusing:
            return self._refuse(request, self.refusing, 20000 + self.refusing)
        try:
            return self._route(request)
        except Refusal as refusal:
            return self._refuse(request, refusal.status, refusal.code)

    def _route(self, request: Request) -> Answer:
        if request.path.startswith("/v1/Content"):
            return Answer(201 if request.method == "POST" else 200, self.contents.handle(request), self.delay)
        resource = request.path.removeprefix(f"/2010-04-01/Accounts/{self.account_sid}/").removesuffix(".json")
        if request.method == "POST" and resource in ("Messages", "Calls"):
            return self._create("sms" if resource == "Messages" else "voice", request)
        if request.method == "GET" and (item := self._by_sid.get(resource.partition("/")[2])):
            return Answer(200, _describe(item), self.delay)
        if request.method == "GET" and (document := self._about_account(request.path)):
            return Answer(200, document, self.delay)
        return self._refuse(request, 404, 20404)

    def _about_account(self, address: str) -> dict[str, Any] | None:
        path, _mark, query = address.removeprefix(f"/2010-04-01/Accounts/{self.account_sid}").partition("?")
        asked = dict(parse_qsl(query)).get("PhoneNumber", "")
        held = [{"phone_number": asked, "capabilities": self.numbers[asked]}] if asked in self.numbers else []
        documents: dict[str, dict[str, Any]] = {
            ".json": self.account,
            "/Balance.json": {"account_sid": self.account_sid, "balance": f"{self.balance:.2f}", "currency": "USD"},
            "/IncomingPhoneNumbers.json": {"incoming_phone_numbers": held, "next_page_uri": None, "page": 0},
        }
        return documents.get(path)

    def _create(self, kind: str, request: Request) -> Answer:
        fields = request.form
        content, limit = ("Body", 1600) if kind == "sms" else ("Twiml", 4000)
        filled = ("", "", "")
        if fields.get("To", "").startswith("whatsapp:"):
            if not fields.get("From", "").startswith("whatsapp:"):
                return self._refuse(request, 400, 21910)
            kind, content, filled = "whatsapp", "ContentSid", self.contents.fill(fields)
        sender = fields.get("From") or (kind == "sms" and fields.get("MessagingServiceSid"))
        if not (fields.get("To") and sender and 0 < len(fields.get(content, "")) <= limit):
            return self._refuse(request, 400, 21602)
        if not 1 <= int(fields.get("ValidityPeriod", 1)) <= 36000:
            return self._refuse(request, 400, 21624)
        if code := self.errors.get(fields["To"]):
            return self._refuse(request, code - 20000 if 20000 < code < 21000 else 400, code)
        if self.refuse_callback_urls and "StatusCallback" in fields:
            return self._refuse(request, 400, 21609)
        if self._over_rate(kind):
            return self._refuse(request, 429, 20429)
        item = Item(kind, _SID_PREFIXES[kind] + secrets.token_hex(16), fields, filled=filled)
        answer = Answer(201, _describe(item), self.delay)
        with self._changed:
            self._by_sid[item.sid] = item
            self.items.append(item)
            self._changed.notify_all()
        if self.on_accept:
            self.on_accept(item)
        if kind != "voice" and self.callbacks:
            self._server.later(self.delay + self.callback_delay, lambda: self._callers.submit(self._deliver, item))
        return answer

    def _deliver(self, item: Item) -> None:
        with suppress(OSError):  # callbacks are best-effort
            self.report(item, "delivered")

    def _over_rate(self, kind: str) -> bool:
        """Counted over three seconds, with a small margin for network jitter."""
        if not (rate := self.rates.get(kind)):
            return False
        recent, now = self._recent[kind], time.time()
        while recent and recent[0] < now - 3:
            recent.popleft()
        if len(recent) > rate * 3.5 + 1:
            return True
        recent.append(now)
        return False

    def _refuse(self, request: Request, status: int, code: int) -> Answer:
        self.refusals.append((request.form.get("To", ""), code))
        return Answer(status, {"code": code, "message": f"Error {code}", "status": status}, self.delay)


def _describe(item: Item) -> dict[str, Any]:
    return {"sid": item.sid, "to": item.to, "status": item.status, "error_code": item.error_code}
