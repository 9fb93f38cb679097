"""Which readers can share one reply, and that reply as each of them needs it."""

import re
from typing import NamedTuple

_PUBLIC = rb"/status(?:/|/[a-z]{2}/|/style\.css)?|/cap/(?:exercises/)?(?:feed|messages/[-\w]+)\.xml"
# No public page reads its query, and a link that was shared often carries a different one for each reader.
_REQUEST = re.compile(rb"((?:GET|HEAD) (?:%b))(?:\?[!-~]*)?( HTTP/1\.[01])((?:\r\n[-\w]+:[^\r\n]*)*)\r\n\r\n" % _PUBLIC)
_HEADER = re.compile(
    rb"\n(host|accept-encoding|if-none-match|x-forwarded-proto|content-length|transfer-encoding):([^\r]*)", re.I
)
_FROM_MEMORY = re.compile(rb"GET /(?:status/|cap/(?:exercises/)?feed)")
_ETAG = re.compile(rb"\r\netag: ([^\r]+)", re.I)
_OF_THE_BODY = re.compile(rb"\r\n(?:content-(?:encoding|language|length)|transfer-encoding):[^\r]*", re.I)


class Question(NamedTuple):
    """A request with nothing left in it but what the reply depends on."""

    request: bytes
    peer: str  # only where it matters: the trusted proxy alone is believed about the scheme

    @property
    def needs_a_thread(self) -> bool:
        """The web process answers the rest on its loop, however busy its threads are."""
        return not _FROM_MEMORY.match(self.request)


def question_in(request: bytes, peer: str) -> tuple[Question, bytes] | None:
    """Also gives the ETags that the reader has. None unless it is one whole, plain request for a public page."""
    if not (found := _REQUEST.fullmatch(request)):
        return None
    lines = _HEADER.findall(found[3])
    said = {name.lower(): value.strip() for name, value in lines}
    if len(said) < len(lines) or b"content-length" in said or b"transfer-encoding" in said:
        return None
    kept = [b"%b: %b\r\n" % (name, said[name]) for name in (b"host", b"x-forwarded-proto") if name in said]
    if b"gzip" in said.get(b"accept-encoding", b""):
        kept.append(b"accept-encoding: gzip\r\n")
    plain = b"%b%b\r\n%bconnection: close\r\n\r\n" % (found[1], found[2], b"".join(kept))
    return Question(plain, peer if b"x-forwarded-proto" in said else ""), said.get(b"if-none-match", b"")


class Copy:
    def __init__(self, reply: bytes, asked_at: float) -> None:
        self.reply, self.asked_at, self.status = reply, asked_at, reply[9:12]
        head = reply.partition(b"\r\n\r\n")[0]
        found = _ETAG.search(head) if self.status == b"200" else None
        self._etag = found[1] if found else None
        headers = _OF_THE_BODY.sub(b"", head[head.find(b"\r\n") :])
        self._not_modified = b"%b304 Not Modified%b\r\n\r\n" % (head[:9], headers)

    def for_reader_with(self, etags: bytes) -> bytes:
        return self._not_modified if self._etag and self._etag in etags else self.reply
