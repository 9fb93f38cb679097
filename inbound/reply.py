"""The draft of our reply to a communications test. It is in English, whatever the officer's language: PTWC reads it."""

import re
from dataclasses import dataclass
from datetime import UTC
from urllib.parse import quote, urlencode

from contacts.models import Country, Role, Staff
from inbound.communication_tests import Result
from inbound.models import CommunicationTest
from sop.models import Bulletin

USUAL_ADDRESS = "comms@ptwc.noaa.gov"
_ADDRESS = re.compile(r"(?<![\w.-])[\w.-]{1,64}@(?:[\w-]{1,63}\.){0,3}noaa\.gov(?![\w-]|\.\w)", re.IGNORECASE)


@dataclass(frozen=True)
class Reply:
    to: str
    subject: str
    body: str

    @property
    def mailto(self) -> str:
        fields = {"subject": self.subject, "body": self.body.replace("\n", "\r\n")}
        return f"mailto:{self.to}?{urlencode(fields, quote_via=quote)}"


def draft(test: CommunicationTest, results: list[Result]) -> Reply:
    country, when = Country.current(), f"{test.issued.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
    directors = Staff.objects.filter(role=Role.DIRECTOR, is_active=True).exclude(email="")
    received = [f"- {_received(result)}" for result in results if result.came_at]
    failed = [
        f"- {result.name}: not received{'' if result.failed else ' so far'}" for result in results if not result.came_at
    ]
    delayed = [
        f"- {result.name}: delayed by {(result.came_at - test.issued).total_seconds() // 60:.0f} minutes"
        for result in results
        if result.came_at and result.late
    ]
    lines = [
        f"Country or territory: {country.territory.name}",
        f"Office: {country.focal_point_name}",
        f"Test issued: {when}" if test.event_id else f"Monthly test expected: {when}",
        "",
        "Received by:",
        *(received or ["- no method"]),
        "",
        "Failed or delayed:",
        *(failed + delayed or ["- none"]),
        "",
        f"Contact about any problem: {', '.join(person.email for person in directors) or 'the sender of this message'}",
    ]
    name = "Start-of-exercise message" if test.is_dummy else "Communications test"
    return Reply(_address(test), f"{name} of {when}: {country.territory.name}", "\n".join(lines))


def _received(result: Result) -> str:
    assert result.came_at
    when = f"{result.came_at.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"
    return f"[method, such as fax]: entered by hand at {when}" if result.by_hand else f"{result.name}: {when}"


def _address(test: CommunicationTest) -> str:
    """The reply address in the test's text if a trusted copy gives one, or else the usual address."""
    trusted = Bulletin.objects.filter(event=test.event_id, trusted=True).first() if test.event_id else None
    found = _ADDRESS.search(trusted.text[:100_000]) if trusted else None
    return found[0].lower() if found else USUAL_ADDRESS
