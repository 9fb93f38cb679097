"""A notice as a picture: what a post carries, and what a link's preview shows."""

from functools import lru_cache
from io import BytesIO

from django.utils import translation
from PIL import Image, ImageDraw

from contacts.models import Country
from publish.posts import wording
from publish.posts.lettering import Block, fitted
from publish.statements.notices import Notice, Part

WIDTH, HEIGHT = 1200, 630
_MARGIN, _GAP = 48, 14
_ROOM = WIDTH - 2 * _MARGIN
_BAND, _FOOT, _STRIPES = 170, 530, 26  # where the band ends and the foot begins; the height of a rehearsal's stripes
_INK, _WHITE, _NAVY, _VIOLET = "#11181f", "#ffffff", "#0b2e4f", "#5a2ca0"
# The public page's colours: each tone's ground, and the text on it.
_TONES = {
    **dict.fromkeys(("evacuate_all", "evacuate_areas"), ("#b3140f", _WHITE)),
    **dict.fromkeys(("clear_beaches", "guarded"), ("#ffc933", _INK)),
    **dict.fromkeys(("inform", "assessing"), ("#0b5cad", _WHITE)),
    **dict.fromkeys(("all_clear", "cancel", "retraction", "no_threat"), ("#0a6334", _WHITE)),
    "watch": ("#7a4a00", _WHITE),
    "drill": (_VIOLET, _WHITE),
}
_MOST_ZONES = 12
_NAME, _RULE = 330, 8  # with several levels: the width for a level's name, and the gap between two bands


def png(notice: Notice) -> bytes:
    country = Country.current()
    with translation.override(notice.language):
        return _drawn(notice, country.name, country.focal_point_name, wording.demo())


def file_name(notice: Notice) -> str:
    return f"tsunami-{notice.at:%Y%m%d-%H%M}-{notice.language}.png"


@lru_cache(maxsize=16)
def _drawn(notice: Notice, country: str, issuer: str, demo: str) -> bytes:
    is_unreal = notice.tone == "drill" or bool(demo)
    picture = Image.new("RGB", (WIDTH, HEIGHT), "#f1eafb" if is_unreal else _WHITE)
    pen = ImageDraw.Draw(picture)
    parts = list(dict.fromkeys(notice.parts))  # a rehearsal's are all alike
    if len(parts) > 1 and parts[0].headline == notice.headline:
        _bands(pen, parts, _stripes(pen, demo) if is_unreal else 0)
    else:
        ground, ink = _TONES.get(notice.tone, (_NAVY, _WHITE))
        pen.rectangle((0, 0, WIDTH, _BAND), fill=ground)
        top = _stripes(pen, demo) if is_unreal else 0
        level = fitted(notice.level_name.upper(), _ROOM, _BAND - top - 16, 112, 36)
        level.draw(pen, _MARGIN, (top + _BAND - level.height) // 2, ink)
        top = _BAND + 20
        for block in _body(notice, _FOOT - top - 10):
            block.draw(pen, _MARGIN, top, _INK)
            top += block.height + _GAP
    _foot(pen, wording.issued(notice), country, issuer, _VIOLET if is_unreal else _NAVY)
    file = BytesIO()
    picture.save(file, "PNG")
    return file.getvalue()


def _stripes(pen: ImageDraw.ImageDraw, words: str) -> int:
    """What is not real differs by more than its colour. Returns the height taken."""
    height = 2 * _STRIPES if words else _STRIPES
    pen.rectangle((0, 0, WIDTH, height), fill=_WHITE)
    for left in range(-height, WIDTH, 80):
        pen.polygon([(left + height, 0), (left + height + 40, 0), (left + 40, height), (left, height)], fill=_VIOLET)
    if words:
        block = fitted(words.upper(), _ROOM, height, 44, 20)
        pen.rectangle((0, 0, block.font.getlength(block.lines[0]) + 2 * _MARGIN, height), fill=_VIOLET)
        block.draw(pen, _MARGIN, (height - block.height) // 2, _WHITE)
    return height


def _bands(pen: ImageDraw.ImageDraw, parts: list[Part], top: int) -> None:
    """Each level has its own colour, action and zones, so that no zone can be read under another level."""
    step, left = (_FOOT - top) // len(parts), _MARGIN + _NAME + 30
    height, width = step - _RULE, WIDTH - _MARGIN - left
    room = height - 16
    for part in parts:
        ground, ink = _TONES.get(part.tone, (_NAVY, _WHITE))
        pen.rectangle((0, top, WIDTH, top + height), fill=ground)
        name = _level_name(part.level_name.upper(), room)
        name.draw(pen, _MARGIN, top + (height - name.height) // 2, ink)
        action = fitted(part.headline, width, room * 3 // 5, 48, 20)
        places = _places(part, width, room - action.height - 6, 36, 18, wording.arrival(part))
        line = top + (height - action.height - places.height - 6) // 2
        action.draw(pen, left, line, ink)
        places.draw(pen, left, line + action.height + 6, ink)
        top += step


def _level_name(name: str, room: int) -> Block:
    """In type small enough that no word is broken."""
    size = min((fitted(word, _NAME, 1, 60, 20).font.size for word in name.split()), default=20)
    return fitted(name, _NAME, room, int(size), 20)


def _places(part: Part, width: int, room: int, largest: int, smallest: int, then: str = "") -> Block:
    """As many zones as fit, and the number of the rest."""
    for most in range(min(_MOST_ZONES, len(part.zone_names)) or 1, 0, -1):
        block = fitted(f"{wording.where(part, most)} {then}", width, room, largest, smallest)
        if block.is_whole:
            break
    return block


def _body(notice: Notice, room: int) -> list[Block]:
    """The action, then where and when. With neither of those to give, as much of the instruction as fits."""
    first = notice.parts[0] if notice.parts and notice.parts[0].headline == notice.headline else None
    if first is None:  # an officer's words by themselves
        return [fitted(notice.own_words or notice.headline, _ROOM, room, 68, 30)]
    blocks = [fitted(notice.headline, _ROOM, 150, 64, 36)]
    if arrival := wording.arrival(first):
        blocks.append(fitted(arrival, _ROOM, 54, 46, 30))
    room -= sum(block.height + _GAP for block in blocks)
    if not first.zone_names:
        return [*blocks, _instruction(notice, room)]
    return [blocks[0], _places(first, _ROOM, room, 46, 30), *blocks[1:]]


def _instruction(notice: Notice, room: int) -> Block:
    """Whole sentences, since half of one may say the opposite."""
    for limit in range(300, 0, -30):
        block = fitted(notice.body(limit).removeprefix(wording.arrival(notice.parts[0])), _ROOM, room, 42, 34)
        if block.is_whole:
            break
    return block


def _foot(pen: ImageDraw.ImageDraw, issued: str, country: str, issuer: str, ground: str) -> None:
    pen.rectangle((0, _FOOT, WIDTH, HEIGHT), fill=ground)
    date = fitted(issued, 520, 62, 52, 28)
    taken = round(date.font.getlength(date.lines[0]))
    date.draw(pen, WIDTH - _MARGIN - taken, (_FOOT + HEIGHT - date.height) // 2, _WHITE)
    fitted(country, _ROOM - taken - 32, 44, 36, 22).draw(pen, _MARGIN, _FOOT + 10, _WHITE)
    fitted(issuer, _ROOM - taken - 32, 40, 28, 17).draw(pen, _MARGIN, _FOOT + 54, _WHITE)
