"""Fitting words into a box of a picture. The font ships with TWFP: Pillow's own has no accents."""

import unicodedata
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PIL import ImageDraw, ImageFont

_FONT = Path(__file__).parents[1] / "data" / "card-font.ttf"
_LEADING = 1.16
# The basic layout needs no system library, so that every machine draws the same card.
_font = partial(ImageFont.truetype, str(_FONT), layout_engine=ImageFont.Layout.BASIC)


@dataclass(frozen=True)
class Block:
    lines: list[str]
    font: ImageFont.FreeTypeFont
    is_whole: bool

    @property
    def height(self) -> int:
        return round(len(self.lines) * self.font.size * _LEADING)

    def draw(self, pen: ImageDraw.ImageDraw, left: int, top: int, colour: str) -> None:
        for number, line in enumerate(self.lines):
            pen.text((left, top + number * self.font.size * _LEADING), line, fill=colour, font=self.font)


def fitted(text: str, width: int, height: int, largest: int, smallest: int) -> Block:
    """In the largest type that holds all of it. What the smallest cannot hold ends in an ellipsis."""
    words = unicodedata.normalize("NFC", text).split()
    for size in [*range(largest, smallest, -4), smallest]:
        font, most = _font(size), max(1, int(height / (size * _LEADING)))
        lines = _wrapped(words, font, width, most + 1)
        if len(lines) <= most:
            return Block(lines, font, is_whole=True)
    last = lines[most - 1]
    while font.getlength(last + "…") > width:
        last = last[:-1]
    return Block([*lines[: most - 1], last + "…"], font, is_whole=False)


def _wrapped(words: list[str], font: ImageFont.FreeTypeFont, width: int, most: int) -> list[str]:
    lines: list[str] = []
    for word in words:
        if len(lines) >= most:
            break
        if lines and font.getlength(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
        elif font.getlength(word) <= width:
            lines.append(word)
        else:  # such as a web address
            lines.append("")
            for letter in word[:400]:
                if font.getlength(lines[-1] + letter) > width:
                    lines.append("")
                lines[-1] += letter
    return lines
