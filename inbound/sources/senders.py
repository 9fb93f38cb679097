"""Whether our own mail server authenticated an allowed sender (RFC 8601).

A sender can write any header, but only below those that our server adds. So the topmost Authentication-Results must
name our server, and have at most `Route.own_hops` Received lines above it. A further one counts only if it stands above
one of our own Received lines, of which there are `Route.own_received`. Below them, ours and a forgery look the same.
"""

import logging
import re
from dataclasses import dataclass
from email import policy
from email.parser import BytesHeaderParser

from django.utils.translation import gettext as _

from inbound.models import Route

MAX_HEADER_BYTES = 200_000
MAX_FIELD_CHARS = 8000
NO_NAME = "no-name"  # stands for the server in a result that names none, as Microsoft 365's do
_ADDRESS = r"[\w.+=%'-]{1,200}@[a-z0-9.-]{1,250}"
# No comments and no groups: programs disagree about which address those give.
_FROM = re.compile(
    rf'(?:(?:"(?:[^"\\]|\\.)*+"|\([^()@<>"]*+\)|[^"<>@,;:()])*+<({_ADDRESS})>|({_ADDRESS})(?: \([^()]*\))?)'
)
_RESULT = re.compile(r"\s*(dmarc|dkim|spf)(?:/\d+)?\s*=\s*(\w+)")
_PROPERTY = re.compile(r"(?<!\S)((?:header|smtp)\.\w+)\s*=\s*(\S+)")
_PLAIN = re.compile(r"[\w.@+-]*")
_BY = re.compile(r"\bby ([\w.:-]{1,100})")

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Envelope:
    sender: str  # empty unless there is exactly one
    subject: str
    checked_by: str  # the server named by the topmost result
    hops: int  # the Received lines above that result
    authenticated: bool  # according to the results that count
    ignored: int = 0  # further results in that server's name, which stand too low to count
    received_by: tuple[str, ...] = ()  # who wrote each Received line, from the top


@dataclass(frozen=True)
class _Header:
    """One Authentication-Results."""

    server: str
    hops: int
    results: list[str]


def envelope_of(message: bytes, own_received: int = 1) -> Envelope:
    try:
        return _envelope(message, own_received)
    except Exception:  # headers that break the parser must not block the mailbox, or hide a bulletin
        logger.exception("Could not read a message's headers")
        return Envelope("", "", "", 0, False)


def _envelope(message: bytes, own_received: int) -> Envelope:
    headers = BytesHeaderParser().parsebytes(message[:MAX_HEADER_BYTES])
    fields = [(name.lower(), " ".join(str(value).split())) for name, value in headers.raw_items()]
    froms = [value.lower() for name, value in fields if name == "from"]
    found = _FROM.fullmatch(froms[0]) if len(froms) == 1 and len(froms[0]) < MAX_FIELD_CHARS else None
    sender = found[1] or found[2] if found else ""
    subject = str(policy.default.header_factory("subject", dict(fields).get("subject", "")[:500]))
    stamps: list[_Header] = []
    received_by: list[str] = []
    for name, value in fields:
        if name == "received":
            received_by.append(by[1] if (by := _BY.search(value)) else "?")
        elif name == "authentication-results":
            stamps.append(_header(value, hops=len(received_by)))
    if not stamps:
        return Envelope(sender, subject, "", 0, False)
    top, *further = (stamp for stamp in stamps if stamp.server == stamps[0].server)
    ours = [stamp for stamp in further if stamp.hops < min(own_received, len(received_by))]
    results = [result for stamp in (top, *ours) for result in stamp.results]
    passed = bool(sender) and _vouches(results, sender.rpartition("@")[2])
    return Envelope(sender, subject, top.server, top.hops, passed, len(further) - len(ours), tuple(received_by))


def _header(value: str, hops: int) -> _Header:
    first, *rest = _without_free_text(value.lower()).split(";")
    if _RESULT.match(first):
        return _Header(NO_NAME, hops, [first, *rest])
    return _Header("".join(first.split()[:1]), hops, rest)


def is_allowed(route: Route, sender: str) -> bool:
    return bool(sender) and not {sender, "@" + sender.rpartition("@")[2]}.isdisjoint(route.senders.lower().split())


def doubt(route: Route, envelope: Envelope) -> str:
    """Why a message is unverified, or "" if it is trusted."""
    if not is_allowed(route, envelope.sender):
        return _("The sender is not among the allowed senders.")
    if not route.checked_by:
        return _("Our mail server's name is not set, so no sender can be verified.")
    if envelope.checked_by != route.checked_by.lower():
        return _("It bears no result from our own mail server.")
    if envelope.hops > route.own_hops:
        return _("Its result stands lower than our mail server writes it, so it may be forged.")
    if not envelope.authenticated:
        return _("Our mail server could not authenticate the sender.")
    return ""


def _vouches(results: list[str], domain: str) -> bool:
    passed = False
    for result in results:
        if not (found := _RESULT.match(result)):
            continue
        method, outcome = found.groups()
        if (method, outcome) == ("dmarc", "fail"):
            return False
        # Use each property's first occurrence, since a later one could be inside a value that the sender chose.
        said = {name: value.rpartition("@")[2] for name, value in reversed(_PROPERTY.findall(result))}
        if outcome == "pass" and method == "dkim":
            signer = said.get("header.d") or said.get("header.i", "")
            passed |= signer == domain or ("." in signer and domain.endswith("." + signer))
        elif outcome == "pass":
            passed |= said.get("header.from" if method == "dmarc" else "smtp.mailfrom") == domain
    return passed


def _without_free_text(value: str) -> str:
    """Drop comments and unusual quoted strings, where a server may repeat text that the sender chose."""
    kept, quoted, depth, escaped = "", None, 0, False
    for char in value if len(value) < MAX_FIELD_CHARS else "":
        if escaped or (char == "\\" and (depth or quoted is not None)):
            escaped, quoted = not escaped, None if quoted is None else quoted + "\\"
        elif quoted is not None and char == '"':
            kept, quoted = kept + (quoted if _PLAIN.fullmatch(quoted) else "?"), None
        elif quoted is not None:
            quoted += char
        elif char == "(":
            depth, kept = depth + 1, kept + " "
        elif char == ")":
            depth -= 1
            if depth < 0:
                return ""
        elif not depth and char == '"':
            quoted = ""
        elif not depth:
            kept += char
    return "" if depth or quoted is not None else kept
