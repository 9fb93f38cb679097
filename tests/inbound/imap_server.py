"""A small IMAP4rev1 server (RFC 3501) with one folder, and ways to make it misbehave."""

import base64
import re
import shlex
import socketserver
import threading
from contextlib import suppress
from datetime import datetime

from django.utils import timezone

USER, PASSWORD = "duty desk", 'c0rrect "horse" \\ staple'


class ImapServer(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, tls=None, starttls=None):
        super().__init__(("127.0.0.1", 0), Conversation)
        self.port, self.tls, self.starttls = self.server_address[1], tls, starttls
        self.messages, self.next_uid, self.validity = {}, 1, 7
        self.password, self.plain = PASSWORD, False
        self.tokens, self.mailbox_granted = None, True  # with a TokenServer, it acts like Microsoft 365
        self.commands, self.connections = [], 0
        self.on_fetch = {}  # uid: "refuse", "drop", "trickle", "flood" or "drop if whole"
        self.closing = threading.Event()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def deliver(self, message, at=None):
        self.messages[self.next_uid] = (message, at or timezone.now())
        self.next_uid += 1
        return self.next_uid - 1

    def renumber(self):
        self.messages = dict(enumerate(self.messages.values(), 1))
        self.next_uid, self.validity = len(self.messages) + 1, self.validity + 1


def _within(numbers, last):
    low, high = sorted(last if end == "*" else int(end) for end in (numbers.split(":") * 2)[:2])
    return range(low, high + 1)


class Conversation(socketserver.BaseRequestHandler):
    def handle(self):
        self.server.connections += 1
        self.signed_in = False
        with suppress(OSError):
            self.secure(self.server.tls)
            self.say("* OK ready")
            while line := self.lines.readline().decode(errors="replace"):
                tag, command, *arguments = shlex.split(line)
                self.server.commands.append(" ".join([command, *arguments]))
                allowed = self.signed_in or command not in ("EXAMINE", "UID")
                answer = getattr(self, f"do_{command}", None) if allowed else None
                self.say(f"{tag} {answer(*arguments) if answer else 'BAD not now'}")
                if command == "STARTTLS":
                    self.secure(self.server.starttls)

    def secure(self, context):
        self.request = context.wrap_socket(self.request, server_side=True) if context else self.request
        self.lines = self.request.makefile("rb")

    def finish(self):
        self.request.close()

    def say(self, line):
        self.request.sendall(line.encode() + b"\r\n")

    def do_CAPABILITY(self):
        offers = {"AUTH=PLAIN": self.server.plain, "AUTH=XOAUTH2": self.server.tokens, "STARTTLS": self.server.starttls}
        self.say(" ".join(["* CAPABILITY IMAP4rev1", *filter(offers.get, offers)]))
        return "OK done"

    def do_STARTTLS(self):
        return "OK begin"

    def do_LOGIN(self, user, password):
        self.signed_in = (user, password) == (USER, self.server.password)
        return "OK welcome" if self.signed_in else f"NO [AUTHENTICATIONFAILED] {password} is wrong"

    def do_AUTHENTICATE(self, mechanism):
        self.say("+ ")
        answer = base64.b64decode(self.lines.readline()).decode()
        if mechanism == "PLAIN":
            return self.do_LOGIN(*answer.split("\0")[1:])
        self.signed_in = self.server.tokens.accepts(answer)
        return "OK AUTHENTICATE completed." if self.signed_in else "NO AUTHENTICATE failed."

    def do_LOGOUT(self):
        self.say("* BYE")
        return "OK done"

    def do_EXAMINE(self, folder):
        if not self.server.mailbox_granted:
            return "BAD User is authenticated but not connected."
        if folder != "INBOX":
            return "NO no such folder"
        self.say(f"* {len(self.server.messages)} EXISTS\r\n* OK [UIDVALIDITY {self.server.validity}] valid")
        return "OK [READ-ONLY] done"

    def do_UID(self, command, *arguments):
        return {"SEARCH": self.search, "FETCH": self.fetch}[command](dict(self.server.messages), *arguments)

    def search(self, messages, key, value=None):
        if key == "SINCE":
            day = datetime.strptime(value + "Z", "%d-%b-%Y%z")
            found = [uid for uid, (_message, at) in messages.items() if at >= day]
        elif key == "UID":
            found = [uid for uid in messages if uid in _within(value, max(messages))]
        else:
            found = [uid for number, uid in enumerate(messages, 1) if number in _within(key, len(messages))]
        self.say(" ".join(["* SEARCH", *map(str, found)]))
        return "OK done"

    def fetch(self, messages, uids, *items):
        part = re.fullmatch(r"\(BODY\.PEEK\[\]<0\.(\d+)>\)", items[0])
        for number, (uid, (message, at)) in enumerate(messages.items(), 1):
            if uid not in _within(uids, max(messages)):
                continue
            if not part:
                self.say(f'* {number} FETCH (UID {uid} INTERNALDATE "{at:%d-%b-%Y %H:%M:%S %z}")')
                continue
            fault, content = self.server.on_fetch.get(uid), message[: int(part[1])]
            if fault == "refuse":
                return "NO the message is damaged"
            self.say(f"* {number} FETCH (UID {uid} BODY[]<0> {{{10**12 if fault == 'flood' else len(content)}}}")
            if fault == "drop" or (fault == "drop if whole" and content == message):
                self.request.sendall(content[:100])
                raise ConnectionError
            while fault == "trickle" and not self.server.closing.wait(0.2):
                self.request.sendall(b"x")
            self.request.sendall(content + b")\r\n")
        return "OK done"
