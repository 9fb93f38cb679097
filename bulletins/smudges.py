"""Correcting the centres' fixed words where a fax or a scanner damaged them. Names and figures are never guessed."""

import re
from collections import defaultdict
from itertools import islice

from bulletins.phrases import KEY_WORDS

MAX_BLOTTED = 500
# Characters that a scanner takes for one another.
LOOK_ALIKES = ("O0QD", "I1L|!", "S5", "B8", "GC6", "EF", "Z2", "T7", "UV", "NHM", "A4")

_SHAPES = str.maketrans({character: group[0] for group in LOOK_ALIKES for character in group})
_BY_SHAPE = {word.translate(_SHAPES): word for word in KEY_WORDS}
_BY_LENGTH = defaultdict(list)
for _shape in _BY_SHAPE:
    _BY_LENGTH[len(_shape)].append(_shape)
_WORD = re.compile(r"[A-Z0-9|!#?%@~^]{4,}")
_BLOT = re.compile("[#?%@~^]")


def mend(text: str) -> tuple[str, tuple[str, ...]]:
    """Flattened text, of the same length, with its key words restored; and the damaged words that were found."""
    words = set(_WORD.findall(" ".join(set(text.split())))) - KEY_WORDS
    mended = {word: whole for word in words if (whole := _BY_SHAPE.get(word.translate(_SHAPES)))}
    if _BLOT.search(text):
        blotted = islice(filter(_BLOT.search, sorted(words)), MAX_BLOTTED)
        mended |= {word: whole for word in blotted if (whole := _under_blots(word))}
    if not mended:
        return text, ()
    return _WORD.sub(lambda word: mended.get(word[0], word[0]), text), tuple(sorted(mended))


def _under_blots(word: str) -> str | None:
    """The one key word that fits, where at most a quarter of the letters are lost."""
    if len(_BLOT.findall(word)) * 4 > len(word):
        return None
    shape = _BLOT.sub("?", word.translate(_SHAPES))
    fitting = [
        other
        for other in _BY_LENGTH.get(len(word), ())
        if all(seen in ("?", letter) for seen, letter in zip(shape, other, strict=True))
    ]
    return _BY_SHAPE[fitting[0]] if len(fitting) == 1 else None
