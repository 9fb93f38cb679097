"""Taking a cell of telephone numbers apart: digits, extensions and notes. `contacts.numbers` gives them a meaning."""

import re
import unicodedata
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from contacts.text import folded

# What people write beside a number, or above a column of them.
MOBILE = {"mobile", "mob", "cell", "cellphone", "cellular", "cel", "celular", "movil", "portable", "gsm", "iphone"}
FIXED = {"landline", "fixed", "fijo", "fixe", "switchboard", "pbx", "centralita", "conmutador", "standard"}
FAX = {"fax", "telefax", "facsimile", "telecopie", "telecopieur", "pager", "telex"}
TELEPHONE = {"phone", "telephone", "telelphone", "tel", "telf", "tlf", "tfno", "ph", "telefono", "line", "linea"}
HOME = {"home", "casa", "domicilio", "particular", "domicile"}
WORK = {"work", "office", "business", "main", "direct", "trabajo", "oficina", "principal", "directo", "bureau"}
LABELS = MOBILE | FIXED | FAX | TELEPHONE | HOME | WORK | {"whatsapp", "sat", "satellite"}

# A telephone stores the pause before an extension as two commas.
_PAUSE = r"(?<=\d),,(?=\d{1,5}(?![-. ]?\d))"
_EXTENSION = rf"(?:{_PAUSE}|extensi[oó]n(?:e?s)?|extn?s?|postes?|anexo|interno|int|x|\#)[\s.:=]*(?:n[o°][\s.]*)?"
_OR = r"(?:or|and|ou|et|o|y)\b"
_TOKEN = re.compile(
    rf"""
    (?P<extension> \(?{_EXTENSION}\d{{1,10}}
        (?: [ ]*(?:[/,&-]|{_OR})[ ]* (?:{_EXTENSION}\d{{1,10}} | \d{{1,5}}(?![-. )]{{0,2}}\d)) )* \)? )
    | (?P<bracketed> [(\[] (?: 24[/x]7 | (?![^)\]]*(?:\d[-. ]?){{7}}) (?=[^)\]]*[^\W\d]) [^()\[\]]* ) [)\]] )
    | (?P<separator> [/|&\n;,] | ::: | {_OR} )
    | (?P<to> (?<=\d[ ]) (?:to|al?|à|au) (?=[ ]\d) )
    | (?P<tel_fax> t[eé]l\w*\.?/fax\.?:? )
    | (?P<heading> [^\W\d][^\d:/|&\n;,]{{0,30}}:(?!:) )
    | (?P<word> [^\W\d]+\.? )
    | (?P<digits> [\d+.\-()\[\]\t ] )
    """,
    re.IGNORECASE | re.VERBOSE,
)


@dataclass
class Piece:
    """What stands between two separators: a number, or part of one."""

    digits: str = ""  # with their punctuation
    extensions: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def is_begun(self) -> bool:
        return any(map(str.isdigit, self.digits))

    def is_marked(self, words: set[str]) -> bool:
        return any(words.intersection(folded(note).split()) for note in self.notes)


def plain(text: str) -> str:
    """Without the dashes, invisible marks and quoting that word processors and spreadsheets add."""
    letters = (
        "-" if unicodedata.category(letter) == "Pd" or letter == "−" else letter
        for letter in unicodedata.normalize("NFKC", text).replace("\r", "\n")
        if unicodedata.category(letter) != "Cf"
    )
    return re.sub(r'^(?:tel:|=?"|\')|"$', "", "".join(letters).strip()).strip()


def pieces(text: str) -> list[Piece]:
    tokens = [(str(token.lastgroup), token[0]) for token in _TOKEN.finditer(text)]
    if "".join(written for _kind, written in tokens) != text:
        raise not_a_number(text)
    # In "cell 555-0100 office 555-0101" each word is about the next number, unless the text also ends with one.
    words_trail = bool(tokens) and tokens[-1][0] == "word"
    found, closed = [Piece()], False
    for position, (kind, written) in enumerate(tokens):
        if kind == "word" and folded(written) not in LABELS:
            raise not_a_number(text)
        is_leading = kind == "word" and not words_trail and _digits_follow(tokens[position:])
        is_next = closed and kind == "digits" and written not in " .-)]"
        if found[-1].is_begun and (kind in ("separator", "heading", "tel_fax") or is_leading or is_next):
            found.append(Piece())
            closed = False
        if kind == "extension":
            begun = [piece for piece in found if piece.is_begun]
            if not begun:
                raise not_a_number(text)
            begun[-1].extensions += re.findall(r"\d+", written)
        elif kind in ("bracketed", "heading", "word"):
            found[-1].notes.append(written.strip("()[]:. "))
        elif kind in ("digits", "to") and not closed:
            found[-1].digits += "-" if kind == "to" else written
        closed |= kind in ("extension", "bracketed", "word") and found[-1].is_begun
    if not found[-1].is_begun:
        last = found.pop()
        if found:
            found[-1].notes += last.notes
        elif text:
            raise not_a_number(text)
    for piece in found:
        piece.digits = piece.digits.strip(" \t.-")
    return found


def _digits_follow(tokens: list[tuple[str, str]]) -> bool:
    after = (kind for kind, written in tokens if kind != "word" and written.strip(" .-"))
    return next(after, "") == "digits"


def not_a_number(text: str) -> ValidationError:
    return ValidationError(_("“%(text)s” is not a telephone number.") % {"text": text[:60]})
