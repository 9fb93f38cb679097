"""Reading bulletins from bytes or text. Nothing here raises: what cannot be read comes back as UNREADABLE."""

import hashlib
import logging
import re
from collections.abc import Hashable
from dataclasses import replace
from datetime import datetime, timedelta

from bulletins import checks, phrases, product, tables, wrappers
from bulletins.earthquake import read_earthquake
from bulletins.forecast import read_forecast
from bulletins.framing import HEAD_CHARS, MAX_PRODUCTS, Frame, split
from bulletins.model import Bulletin, Kind, Remark, Series
from bulletins.model import gettext_noop as _
from bulletins.text import clean, decode, storable, undouble, unfold
from bulletins.times import from_stamp

MAX_BYTES = wrappers.MAX_BYTES
REPLY_WITHIN = timedelta(hours=1)

# Mail programs write a link's target after its text.
_LINK = re.compile(r"<(?:HTTPS?|MAILTO):[^<>]{0,2000}>")
_PUNCTUATION = dict.fromkeys(code for code in range(128) if not chr(code).isalnum())
logger = logging.getLogger(__name__)


def read(data: bytes) -> list[Bulletin]:
    """Every bulletin in a file, an e-mail or a download, in order and each once. Never empty."""
    if len(data) > MAX_BYTES:
        return [read_text(data[: MAX_BYTES + 1].decode("latin-1"))]
    found: dict[str, Bulletin] = {}
    known: set[Hashable] = set()
    try:
        for text in wrappers.texts(data):
            # The plain and HTML parts of an e-mail can differ in a footer, and are still one bulletin.
            fresh = [bulletin for bulletin in bulletins_in(text) if _substance(bulletin) not in known]
            known.update(map(_substance, fresh))
            for bulletin in fresh:
                found.setdefault(bulletin.fingerprint, bulletin)
            if len(found) >= MAX_PRODUCTS:
                break
    except Exception:  # if unwrapping fails, the officer must still get the text
        logger.exception("Could not unwrap the input")
    return list(found.values()) or [read_text(decode(data))]


def bulletins_in(text: str) -> list[Bulletin]:
    """The tsunami products in a text that may hold several, and other weather products too."""
    pieces = (read_text(undouble(piece)) for piece in split(clean(unfold(text))))
    return [bulletin for bulletin in pieces if bulletin.kind is not Kind.UNREADABLE]


def read_text(text: str) -> Bulletin:
    """One bulletin. Reading its `text` again gives an equal one."""
    if len(text) > MAX_BYTES:
        return _unreadable(text, Remark(_("The input is larger than the limit of 10 MB.")))
    try:
        cleaned = clean(text.replace("\x00", "\ufffd"))
        frame = Frame(cleaned)
        if checks.is_feed(text) or checks.is_json(text) or not product.is_product(frame):
            return _unreadable(text, checks.why_unreadable(storable(text)))
        return _read_product(cleaned, frame)
    except Exception:  # a bug in the reader must not lose a warning
        logger.exception("Could not read a bulletin")
        return _unreadable(text, Remark(_("A fault in the software stopped the reading. Read the text yourself.")))


def is_cut_copy(part: Bulletin, whole: Bulletin) -> bool:
    """Whether `part` is the beginning of `whole`, however each was framed, cased or wrapped."""
    if Kind.UNREADABLE in (part.kind, whole.kind):
        return False
    short, long = Frame(part.text), Frame(whole.text)
    if short.dateline and long.dateline:
        if part.number != whole.number or (part.heading and whole.heading and part.heading != whole.heading):
            return False
        beginning, rest = _letters(short, short.dateline.start()), _letters(long, long.dateline.start())
    else:
        beginning = _letters(short, short.text.find(part.heading or ""))
        rest = _letters(long, long.text.find(part.heading or ""))
    return len(beginning) < len(rest) and rest.startswith(beginning)


def _substance(bulletin: Bulletin) -> Hashable:
    said = bulletin.forecast
    return (
        (bulletin.series, bulletin.mode, bulletin.kind, bulletin.number, bulletin.issued or bulletin.fingerprint),
        (bulletin.earthquake, bulletin.complete, len(bulletin.gauges), bool(said.others_safe)),
        replace(said, mentions=(), others_safe=()),
        tuple((mention.territory, mention.level) for mention in said.mentions),
        tuple(arrival.time for arrival in bulletin.arrivals),
    )


def _letters(frame: Frame, start: int) -> str:
    return _LINK.sub("", frame.text[start:]).translate(_PUNCTUATION)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def _unreadable(text: str, cause: Remark) -> Bulletin:
    text = storable(text)
    return Bulletin(text, Kind.UNREADABLE, fingerprint=_digest(" ".join(text.upper().split())), warnings=(cause,))


def _read_product(text: str, frame: Frame) -> Bulletin:
    issued = from_stamp(frame.dateline)
    earthquake, forecast = read_earthquake(frame.text, issued), read_forecast(frame)
    mode = product.mode_of(frame, earthquake)
    kind = product.kind_of(frame, mode, forecast)
    title = phrases.NUMBER.search(frame.text, 0, HEAD_CHARS)
    number = int(title[1]) if title else None
    arrivals, unread_rows = tables.read_arrivals(frame, earthquake.origin if earthquake else None, issued)
    series = product.series_of(frame, mode, forecast, arrivals)
    if series is Series.PUERTO_RICO:
        arrivals += tables.earliest_for_puerto_rico(frame, arrivals)
    asks_for_reply = kind is Kind.TEST and phrases.ASKS_FOR_REPLY.search(frame.text)
    # From the dateline on, because some routes drop the heading.
    letters = _letters(frame, frame.dateline.start() if frame.dateline else frame.text.find(frame.heading or ""))
    bulletin = Bulletin(
        text=text,
        kind=kind,
        mode=mode,
        series=series,
        heading=frame.heading,
        number=number,
        issued=issued,
        earthquake=earthquake,
        volcanic=bool(phrases.VOLCANIC.search(frame.text)),
        arrivals=arrivals,
        gauges=tables.read_gauges(frame, issued),
        next_update=None if kind is Kind.FINAL else _next_update(frame.text, issued),
        starts_exercise=kind is Kind.TEST and bool(phrases.STARTS_EXERCISE.search(frame.text)),
        reply_by=issued + REPLY_WITHIN if issued and asks_for_reply else None,
        complete=frame.complete,
        fingerprint=_digest(f"{mode} {number} {letters}"),
        forecast=forecast,
        correction=frame.correction,
        epicentre_in_doubt=checks.epicentre_in_doubt(earthquake, series),
    )
    return replace(bulletin, warnings=tuple(checks.warnings_for(bulletin, frame, unread_rows)))


def _next_update(text: str, issued: datetime | None) -> datetime | None:
    promise = phrases.NEXT_UPDATE.search(text)
    if not (promise and issued):
        return None
    count = phrases.COUNTS.get(promise[1] or "ONE") or int(promise[1])
    return issued + (timedelta(minutes=count) if promise[2] == "MINUT" else timedelta(hours=count))
