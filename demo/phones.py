"""The simulated phones: what the fake provider was asked to send, sorted by whose phone it reached."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime

from django.conf import settings

from contacts.models import Contact, Staff
from demo.provider import FakeTwilio, Item

RING_SECONDS = 90
SHOWN = 4  # on each phone
RINGING, ANSWERED, MISSED = "queued", "in-progress", "no-answer"


@dataclass(frozen=True)
class Message:
    """A text, a call or a WhatsApp message, as its phone shows it."""

    item: Item
    heard: str  # what the call said after a key was pressed

    @property
    def at(self) -> datetime:
        return datetime.fromtimestamp(self.item.at, UTC)

    @property
    def words(self) -> str:
        return self.item.body.replace(self.item.link, "")

    @property
    def state(self) -> str:
        states = {RINGING: "ringing", ANSWERED: "answered", MISSED: "missed"}
        return "text" if self.item.kind != "voice" else states.get(self.item.status, "ended")


@dataclass
class Phone:
    owner: str
    holder: str
    number: str
    messages: list[Message] = field(default_factory=list)


class Exchange:
    def __init__(self, provider: FakeTwilio) -> None:
        self.provider = provider
        self._heard: dict[str, str] = {}

    def phones(self) -> list[Phone]:
        """Those that have had a text or a call, in the directory's order and then the staff's."""
        phones = {phone.number: phone for phone in _directory()}
        for item in self.provider.items[::-1]:
            phone = phones.setdefault(item.to, Phone(item.to, "", item.to))
            if len(phone.messages) < SHOWN:
                phone.messages.append(Message(item, self._heard.get(item.sid, "")))
        return [phone for phone in phones.values() if phone.messages]

    def pick_up(self, call: Item) -> None:
        if call.status == RINGING:
            call.status = ANSWERED

    def hang_up(self, call: Item, press: str = "") -> None:
        if call.status == ANSWERED:
            self._heard[call.sid] = self.provider.answer(call, press)

    def press(self, message: Item) -> None:
        self.provider.press(settings.TWFP_PUBLIC_URL, message)

    def ring_out(self) -> None:
        for call in self.provider.calls():
            if call.status == RINGING and time.time() - call.at > RING_SECONDS:
                self.provider.report(call, MISSED)

    def clear(self) -> None:
        self.provider.items.clear()
        self._heard.clear()


def _directory() -> Iterator[Phone]:
    for contact in Contact.objects.all():
        for number in (contact.mobile, contact.phone, contact.satellite):
            yield Phone(contact.organisation, contact.name, number)
        yield Phone(contact.organisation, contact.deputy_name, contact.deputy_phone)
    for person in Staff.objects.all():
        for number in (person.mobile, person.phone):
            yield Phone(str(person), person.title, number)


_running: list[Exchange] = []


def exchange() -> Exchange:
    return _running[-1]


@contextmanager
def connected(public_url: str) -> Iterator[Exchange]:
    """Start the fake provider, and point this process's texts and calls at it."""
    with FakeTwilio() as provider:
        for name, value in (provider.environment | {"TWFP_PUBLIC_URL": public_url}).items():
            setattr(settings, name, value)
        _running.append(Exchange(provider))
        try:
            yield exchange()
        finally:
            _running.pop()
