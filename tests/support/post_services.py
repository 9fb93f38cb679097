"""Telegram's Bot API, Mastodon's statuses and ntfy's publishing on loopback, with the limits that each enforces."""

import json
import re
import threading
from contextlib import suppress
from dataclasses import dataclass
from email import message_from_bytes, policy
from html import unescape
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

TOKEN = "SecretOfTheChannel"
PNG = b"\x89PNG"


@dataclass
class Shown:
    """What a reader of the channel sees."""

    text: str
    picture: bytes | None = None


class Service(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.host = f"127.0.0.1:{self.server_port}"
        self.shown, self.requests = [], 0
        self.fault = None  # a status to answer with
        self.takes_pictures = True
        self.asked, self.answering = threading.Event(), threading.Event()  # clear `answering` to hold the answers back
        self.answering.set()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.answering.set()
        self.shutdown()
        self.server_close()


class Telegram(Service):
    """Apprise's client has Telegram's own host built in, so `used_here` must come before any call."""

    address = f"tgram://123456:{TOKEN}/@alerts"

    def used_here(self, monkeypatch):
        monkeypatch.setattr("apprise.plugins.telegram.NotifyTelegram.notify_url", f"http://{self.host}/bot")
        return self

    def refusal(self, status):
        more = {"parameters": {"retry_after": 40}} if status == 429 else {}
        return status, {"ok": False, "error_code": status, "description": f"Refused {TOKEN}", **more}

    def answer(self, path, query, headers, body):
        bot, method = path.strip("/").split("/")
        if bot != f"bot123456:{TOKEN}":
            return self.refusal(401)
        fields = json.loads(body) if method == "sendMessage" else _form(headers, body)
        text, picture = fields.get("text") or fields.get("caption", ""), fields.get("photo")
        if fields.get("parse_mode") == "HTML":
            text = re.sub(r"</?(b|i|u|s|code|pre)>", "", text)
            if re.search(r"[<>]|&(?!(lt|gt|amp|quot|#\d+|#x[\da-f]+);)", text):
                return self.refusal(400)
            text = unescape(text)
        is_wrong = fields["chat_id"] != "@alerts" or len(text) > (1024 if picture else 4096)
        if is_wrong or (picture and not self.takes_pictures):
            return self.refusal(400)
        self.shown.append(Shown(text.replace("\r\n", "\n"), picture))
        return 200, {"ok": True, "result": {"message_id": len(self.shown)}}


class Mastodon(Service):
    def __init__(self):
        super().__init__()
        self.address, self.media = f"mastodon://{TOKEN}@{self.host}?visibility=public", {}

    def refusal(self, status):
        return status, {"error": f"Refused {TOKEN}"}

    def answer(self, path, query, headers, body):
        if headers["Authorization"] != f"Bearer {TOKEN}":
            return self.refusal(401)
        if path in ("/api/v1/media", "/api/v2/media"):
            if not self.takes_pictures:
                return 403, {"error": "This action is outside the authorized scopes"}
            self.media[number := str(len(self.media) + 1)] = _form(headers, body)["file"]
            return 200, {"id": number, "type": "image"}
        status = json.loads(body)
        if path != "/api/v1/statuses" or len(re.sub(r"https?://\S+", "x" * 23, status["status"])) > 500:
            return self.refusal(422)
        self.shown.append(Shown(status["status"], next(map(self.media.get, status.get("media_ids", ())), None)))
        return 200, {"id": str(len(self.shown)), "account": {"username": "alerts"}}


class Ntfy(Service):
    def __init__(self):
        super().__init__()
        self.address = f"ntfy://tk_{TOKEN}@{self.host}/alerts?mode=private"

    def refusal(self, status):
        return status, {"code": status * 100 + 1, "http": status, "error": f"Refused {TOKEN}"}

    def answer(self, path, query, headers, body):
        if headers["Authorization"] != f"Bearer tk_{TOKEN}":
            return self.refusal(401)
        fields, picture = (json.loads(body), None) if path == "/" else (query | {"topic": path[1:]}, body)
        is_wrong = fields["topic"] != "alerts" or len(fields["message"].encode()) > 4096 or headers["X-Markdown"]
        if is_wrong or (picture and not self.takes_pictures):
            return self.refusal(400)
        self.shown.append(Shown(f"{fields.get('title', '')}\n\n{fields['message']}".strip(), picture))
        return 200, {"id": str(len(self.shown)), "event": "message", "topic": "alerts"}


def _form(headers, body):
    form = message_from_bytes(f"Content-Type: {headers['Content-Type']}\r\n\r\n".encode() + body, policy=policy.HTTP)
    parts = {part.get_param("name", header="Content-Disposition"): part for part in form.iter_parts()}
    values = {name: part.get_payload(decode=True) for name, part in parts.items()}
    return {name: value if parts[name].get_filename() else value.decode() for name, value in values.items()}


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        server, url = self.server, urlsplit(self.path)
        body = self.rfile.read(int(self.headers["Content-Length"]))
        server.requests += 1
        server.asked.set()
        server.answering.wait()
        if server.fault:
            status, answer = server.refusal(server.fault)
        else:
            status, answer = server.answer(url.path, dict(parse_qsl(url.query)), self.headers, body)
        content = json.dumps(answer).encode()
        with suppress(OSError):  # the caller may have given up
            self.send_response(status)
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

    def log_message(self, *_):
        pass
