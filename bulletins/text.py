"""From bytes to clean text, and from clean text to the one line in capitals that the phrases are matched against."""

import codecs
import re
import unicodedata
from bisect import bisect_right
from itertools import pairwise

SPLIT_WORDS = 3  # the least evidence of hard wrapping; fewer can be chance, as with BASSE TERRE and BASSETERRE

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE_END = re.compile("[\r\x01\x03\x0b\x0c\x1e\x85\u2028\u2029]")
_COLOUR = re.compile("\x1b\\[[0-9;]{0,20}m")
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u200b-\u200f\u2060\ufeff]")
_ODD_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_QUOTE_MARKS = re.compile(r"^(?:[ \t]*+>)++ ?", re.MULTILINE)
_SINGLE_NEWLINE = re.compile(r"[^\n]\n[^\n]")
_WORD = re.compile("[A-Za-z]+")
_DASH = re.compile("[\u2010-\u2015\u2212]")
_BULLET = re.compile("[\u2022\u00b7\u25cf\u25aa]")
_ABBREVIATION = re.compile(r"U(?<!\wU)\.([SK])\b(?:\.(?!\.\.(?!\.)))?|S(?<!\wS)T\.(?!\.)")


def decode(data: bytes, declared: str | None = None) -> str:
    """Go by a byte-order mark, then the pattern of UTF-16, then UTF-8, then the declared set or Windows-1252."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    sample = data[:2000]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) * 0.4:
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        # Incremental, so that a copy cut in the middle of a character is still UTF-8.
        return codecs.getincrementaldecoder("utf-8")().decode(data).removeprefix("\ufeff")
    except UnicodeDecodeError:
        text = data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 2 * damaged:  # UTF-8 with a few stray bytes
        return text.removeprefix("\ufeff")
    try:
        return data.decode(declared or "cp1252")
    except (LookupError, ValueError):
        return data.decode("cp1252", "replace")


def storable(text: str) -> str:
    """Replace the characters that a database refuses."""
    return _UNSTORABLE.sub("\ufffd", text)


def clean(text: str) -> str:
    """Remove what transport added: line endings, control and colour codes, odd spaces and e-mail quote marks."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n")
    if not text.replace("\n", "").replace("\t", "").isprintable():
        text = _INVISIBLE.sub("", _COLOUR.sub("", _LINE_END.sub("\n", text)))
        text = _ODD_SPACE.sub(" ", storable(text).replace("\xc2\xa0", " "))
    if ">" in text:
        text = _QUOTE_MARKS.sub("", text)
    lines = "\n".join(line.rstrip() for line in text.split("\n"))
    return lines.strip("\n") + ("\n" if lines.endswith("\n") else "")


def undouble(text: str) -> str:
    """Undo the Weather Wire's doubling of every newline."""
    return text if _SINGLE_NEWLINE.search(text) else text.replace("\n\n", "\n")


def unfold(text: str) -> str:
    """Undo a terminal's wrapping of lines at a fixed column, detected by the words that it split."""
    lines = text.splitlines()
    width = max(map(len, lines), default=0)
    cuts = [
        (line, below) for line, below in pairwise(lines) if len(line) == width and (line[-1:] + below[:1]).isalpha()
    ]
    if len(cuts) < SPLIT_WORDS:
        return text
    words = set(_WORD.findall(text))
    halves = ((_WORD.findall(line)[-1:], _WORD.findall(below)[:1]) for line, below in cuts)
    split = {"".join(first + second) for first, second in halves if first and second}
    if sum(word in words for word in split) < SPLIT_WORDS:
        return text
    return "".join(line if len(line) == width else line + "\n" for line in lines)


def fold(text: str) -> str:
    """Capitals without accents, with U.S. as US, and with every line break kept."""
    if not text.isascii():
        text = unicodedata.normalize("NFKD", _BULLET.sub("*", _DASH.sub("-", text.replace("\ufffd", "?"))))
        text = text.encode("ascii", "ignore").decode()
    return _ABBREVIATION.sub(lambda short: f"U{short[1]}" if short[1] else "ST ", text.upper())


class Flat:
    """A text as one line with single spaces, so that no reading depends on where its lines were broken."""

    def __init__(self, text: str, first_line: int = 0) -> None:
        self._starts: list[int] = []
        self._numbers: list[int] = []
        parts, offset = [], 0
        # Wrapping a quoted e-mail again leaves its quote marks in the middle of lines.
        for number, line in enumerate(fold(text).replace("_", " ").replace(">", " ").split("\n"), first_line):
            if words := " ".join(line.split()):
                self._starts.append(offset)
                self._numbers.append(number)
                parts.append(words)
                offset += len(words) + 1
        self.text = " ".join(parts)

    def line(self, offset: int) -> int:
        return self._numbers[bisect_right(self._starts, offset) - 1]

    def lines(self, start: int, end: int) -> tuple[int, ...]:
        return tuple(self._numbers[bisect_right(self._starts, start) - 1 : bisect_right(self._starts, end - 1)])
