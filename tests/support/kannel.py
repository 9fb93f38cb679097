"""A throwaway Kannel, whose one SMS centre is Kannel's own fake: a line of text on a socket stands for the modem."""

import os
import shutil
import socket
from contextlib import suppress
from urllib.parse import unquote_plus

import requests

from tests.support.processes import MissingProgram, Process, free_port, wait_for
from tests.support.services import Service

PASSWORD = "kannel-password"

_CONFIG = """
group = core
admin-port = {admin}
admin-interface = 127.0.0.1
admin-password = unused
smsbox-port = {boxes}
smsbox-interface = 127.0.0.1
box-allow-ip = 127.0.0.1
box-deny-ip = "*.*.*.*"
sms-resend-freq = 1

group = smsc
smsc = fake
smsc-id = modem
port = {modem}
connect-allow-ip = 127.0.0.1

group = smsbox
bearerbox-host = 127.0.0.1
sendsms-port = {port}
sendsms-interface = 127.0.0.1

group = sendsms-user
username = twfp
password = {password}

group = sms-service
keyword = default
catch-all = true
omit-empty = true
get-url = "{replies}?from=%p&text=%a"
"""


class Kannel(Service):
    """It passes replies to `replies`. Its modem is dead until `plug_in`."""

    def __init__(self, replies):
        self.programs = [shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin") for name in ("bearerbox", "smsbox")]
        if not all(self.programs):
            raise MissingProgram("Kannel is not installed")
        super().__init__()
        self.ports = {"admin": free_port(), "boxes": free_port(), "modem": free_port(), "port": self.port}
        (self.folder / "kannel.conf").write_text(_CONFIG.format(**self.ports, password=PASSWORD, replies=replies))
        self.running, self.modem = [], None

    def address(self, example):
        return example.replace("gateway.example.org:13013", f"127.0.0.1:{self.port}")

    def start(self):
        for program, ready in zip(self.programs, ("Start-up done", "Connected to bearerbox"), strict=True):
            self.process = Process([program, "kannel.conf"], self.folder / f"{len(self.running)}.log", cwd=self.folder)
            self.running.append(self.process)
            self.process.wait_to_say(ready)

    def crash(self):
        for process in self.running:
            process.kill()
        if self.modem:
            self.modem.close()

    def plug_in(self):
        self.modem = socket.create_connection(("127.0.0.1", self.ports["modem"]), timeout=60).makefile("rwb")
        wait_for(lambda: "(online" in self._status(), "the modem to be online")

    def next_text(self):
        """The sender, the number and the words of the next text that reaches the modem."""
        sender, to, coding, words = self.modem.readline().decode().rstrip("\n").split(" ", 3)
        return sender, to, words if coding == "text" else unquote_plus(words)

    def reply(self, sender, words):
        self.modem.write(f"{sender} 1234 text {words}\n".encode())
        self.modem.flush()

    def _status(self):
        with suppress(requests.ConnectionError):
            return requests.get(f"http://127.0.0.1:{self.ports['admin']}/status.txt", timeout=60).text
        return ""
