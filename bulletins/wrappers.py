"""Taking texts out of what carried them: an e-mail, a mailbox, a web page, api.weather.gov's JSON or a zip file."""

import html
import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from email import message_from_bytes
from email.message import Message
from itertools import islice

from bulletins.checks import is_feed
from bulletins.framing import MAX_PRODUCTS
from bulletins.text import decode

MAX_BYTES = 10 * 1024 * 1024
MAX_DEPTH = 4
MAX_MIME_DEPTH, MAX_HEADER_CHARS = 12, 2000

_HEADER_BLOCK = re.compile(rb"(?:From .*+\n)?(?:[!-9;-~]++:.*+\n(?:[ \t].*+\n)*+)++")
# The old communications test opens with FROM: and TO: as well, but has none of these.
_MAIL_HEADER = re.compile(rb"^(?:mime-version:|content-type:|received:|message-id:|from:.*@)", re.I | re.M)
_NEXT_LETTER = re.compile(rb"\n(?=From \S++ ++[A-Z][a-z]{2} )")  # in an exported mailbox
# The closing quote is optional, so that a download that broke off still gives what it has.
_PRODUCT_TEXT = re.compile(r'"productText"\s*+:\s*+"((?:[^"\\]++|\\u[0-9a-fA-F]{4}|\\["\\/bfnrt])*+)')
_MARKUP = re.compile(r"<(?:html|body|pre|br|div|p)\b[^<>]*+>", re.IGNORECASE)
_HIDDEN = re.compile(r"<(script|style|title)\b.*?(?:</\1\s*+>|\Z)|<!--.*?(?:-->|\Z)", re.IGNORECASE | re.DOTALL)
_BREAK = re.compile(r"<(?:br|/?(?:p|div|tr|li|pre|h\d|blockquote))\b[^<>]*+>(?:\r?\n)?", re.IGNORECASE)
_CELL = re.compile(r"</t[dh]>", re.IGNORECASE)
_TAG = re.compile(r"<[a-zA-Z/!?][^<>]*+(?:>|\Z)")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)


class _Part(Message):
    """Limits the two things on which the standard parser takes more than linear time."""

    depth = 0

    def attach(self, payload: Message | str) -> None:
        if self.depth >= MAX_MIME_DEPTH:
            raise RecursionError
        if isinstance(payload, _Part):
            payload.depth = self.depth + 1
        super().attach(payload)

    def set_raw(self, name: str, value: str) -> None:
        super().set_raw(name, value[:MAX_HEADER_CHARS])


def parse_mail(data: bytes) -> Message | None:
    data = data.removeprefix(b"\xef\xbb\xbf").lstrip()
    headers = _HEADER_BLOCK.match(data[:100_000])
    if not (headers and _MAIL_HEADER.search(headers[0])):
        return None
    try:
        return message_from_bytes(data, _Part)
    except RecursionError:
        return None


def leaves(message: Message) -> Iterator[Message]:
    """The parts that have content, those of forwarded messages included."""
    return (part for part in message.walk() if not part.is_multipart())


def content_of(part: Message) -> bytes:
    content = part.get_payload(decode=True)
    return content if isinstance(content, bytes) else b""


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def texts(data: bytes) -> Iterator[str]:
    """Every text in the input that could hold a bulletin, with a bound on what archives may unpack to."""
    room = 2 * MAX_BYTES
    for text in islice(_texts(data, None, 0), MAX_PRODUCTS):
        room -= len(text)
        if room < 0:
            return
        yield text


def _texts(data: bytes, charset: str | None, depth: int) -> Iterator[str]:
    if depth < MAX_DEPTH and is_zip(data) and (members := _unzip(data)):
        for member in members:
            yield from _texts(member, None, depth + 1)
        return
    if depth == 0 and data.startswith(b"From ") and len(letters := _NEXT_LETTER.split(data, MAX_PRODUCTS)) > 1:
        for letter in letters:
            yield from _texts(letter, None, depth + 1)
        return
    text = decode(data, charset)
    # The mail parser cannot read UTF-16, so an e-mail that an editor saved that way is encoded as UTF-8 first.
    if depth < MAX_DEPTH and (message := parse_mail(text.encode("utf-8", "replace") if b"\0" in data[:100] else data)):
        for part in leaves(message):
            yield from _texts(_readable(part), part.get_content_charset(), depth + 1)
    elif products := _PRODUCT_TEXT.findall(text):
        yield from (json.loads(f'"{product}"', strict=False) for product in products)
    else:
        yield _without_markup(text) if _MARKUP.search(text) and not is_feed(text) else text


def _readable(part: Message) -> bytes:
    if part.get_content_maintype() in ("image", "audio", "video") or "google-earth" in part.get_content_type():
        return b""
    content = content_of(part)
    if str(part.get_param("delsp", "")).lower() == "yes":
        content = content.replace(b" \r\n", b"").replace(b" \n", b"")
    return content


def _without_markup(page: str) -> str:
    return html.unescape(_TAG.sub("", _CELL.sub(" ", _BREAK.sub("\n", _HIDDEN.sub("", page)))))


def _unzip(data: bytes) -> list[bytes]:
    """As many members as can be read, up to the size limit in all."""
    members, room = [], MAX_BYTES
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for entry in archive.infolist()[:MAX_PRODUCTS]:
                if entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    with archive.open(entry) as member:
                        members.append(member.read(room))
                    room -= len(members[-1])
    except _ZIP_ERRORS:
        pass
    return members
