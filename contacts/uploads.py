"""Opening the files that people upload: their text encodings, and archives within limits."""

import codecs
import io
import re
import zipfile
import zlib

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

MOST_UNPACKED_BYTES = 12_000_000
MOST_PARTS = 300
MOST_KML_TAGS = 400_000  # each becomes an object, and a few kilobytes can unpack to millions
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
# Latin letters and punctuation in UTF-8. Read as Windows-1252 they would be pairs such as "Ã©", which nobody writes.
_UTF8_PIECE = re.compile(rb"([\xc2\xc3\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf])")


def encoding_of(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        content.decode()
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(content: bytes) -> str:
    encoding = encoding_of(content)
    # Rows pasted together from several files can be partly in each.
    pieces = _UTF8_PIECE.split(content) if encoding == "cp1252" else [content]
    try:
        text = "".join(piece.decode("utf-8" if index % 2 else encoding) for index, piece in enumerate(pieces))
        text = text.rstrip("\0\x1a")
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise ValidationError(_("The file is not text in UTF-8, UTF-16 or Windows-1252. Save it again as UTF-8."))
    return text


def unzip(content: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            parts = archive.infolist()
            if len(parts) > MOST_PARTS or sum(part.file_size for part in parts) > MOST_UNPACKED_BYTES:
                raise ValidationError(
                    _("The file unpacks to more than %(limit)d MB or %(parts)d parts.")
                    % {"limit": MOST_UNPACKED_BYTES // 1_000_000, "parts": MOST_PARTS}
                )
            # Only these two methods stop unpacking at the requested size, whatever size a part claims.
            if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
                raise zipfile.BadZipFile
            unpacked = {part.filename: archive.open(part).read(part.file_size + 1) for part in parts}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError):
        raise ValidationError(_("The file is damaged or has a password. Save it again without one.")) from None
    if any(path.lower().endswith(".kml") and part.count(b"<") > MOST_KML_TAGS for path, part in unpacked.items()):
        raise ValidationError(_("The file holds too many shapes. Export only this area's outline."))
    return unpacked
