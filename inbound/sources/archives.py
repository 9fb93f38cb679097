"""Unpacking a receiver's zip files in memory, within limits."""

import io
import zipfile
import zlib
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from bulletins.wrappers import MAX_BYTES, is_zip

MAX_MEMBERS = 2000
MAX_UNPACKED = 50 * 1024 * 1024
MAX_DEPTH = 2
_ERRORS = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError, OverflowError)


@dataclass
class Unpacked:
    members: list[tuple[str, bytes]] = field(default_factory=list)
    fault: str = ""  # why some of it is not in `members`
    room: int = MAX_UNPACKED
    entries: int = 0


def unpack(name: str, data: bytes) -> Unpacked:
    """The files in a zip, or the file itself if it is not a zip."""
    found = Unpacked()
    _add(found, name, data, 0)
    return found


def _add(found: Unpacked, name: str, data: bytes, depth: int) -> None:
    if not is_zip(data):
        found.members.append((name, data))
        return
    too_much = _("The zip file is over the limits of 2,000 files, 10 MB each, 50 MB in all and one zip inside another.")
    damaged = _("The zip file is damaged, encrypted or packed by an unusual method.")
    if depth == MAX_DEPTH:
        found.fault = too_much
        return
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _ERRORS:
        found.fault = damaged
        return
    # WECA files first, then the smallest, so that pictures cannot use up the limits before a bulletin is read.
    for entry in sorted(archive.infolist(), key=lambda entry: ("WECA" not in entry.filename.upper(), entry.file_size)):
        found.entries += 1
        if found.entries > MAX_MEMBERS or entry.file_size > min(MAX_BYTES, found.room):
            found.fault = too_much
        elif entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others have no size limit
            found.fault = damaged
        elif not entry.is_dir():
            found.room -= entry.file_size
            try:
                with archive.open(entry) as member:
                    content = member.read(entry.file_size + 1)
            except _ERRORS:
                found.fault = damaged
            else:
                _add(found, f"{name}/{entry.filename}", content, depth + 1)
