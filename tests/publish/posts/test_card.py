from dataclasses import replace
from datetime import timedelta
from io import BytesIO
from pathlib import Path

import pytest
from fontTools.ttLib import TTFont
from PIL import Image, ImageChops

from publish.models import PublicStatement
from publish.posts import card
from publish.posts.lettering import fitted
from publish.statements.notices import notice, trial
from publish.statements.recording import record_new
from tests.publish.helpers import warned


@pytest.fixture
def warning(partners, director):
    warned(director)
    record_new()
    return notice(PublicStatement.objects.get(), "en")


def drawn(notice):
    return Image.open(BytesIO(card.png(notice)))


def test_a_warning_is_red_and_a_test_is_striped(warning):
    real, test = drawn(warning), drawn(trial("en"))
    assert real.size == test.size == (1200, 630)
    assert real.crop((0, 0, 1200, 10)).getcolors() == [(12000, (0xB3, 0x14, 0x0F))]
    assert len(test.crop((0, 0, 1200, 10)).getcolors()) == 2


def test_it_carries_the_year(warning):
    assert card.png(warning) != card.png(replace(warning, at=warning.at + timedelta(days=365)))


def test_the_font_has_the_regions_letters():
    letters = TTFont(Path(card.__file__).parents[1] / "data/card-font.ttf").getBestCmap()
    assert all(ord(each) in letters for each in "áéíóúñ¿¡èòùçãõâêôëïœÉÑÇÃ’«»—…")


@pytest.mark.parametrize("names", [("W" * 200,), tuple(f"Pòtoprens São João {number}" for number in range(300))])
def test_long_and_many_names_stay_inside_the_margins(warning, names):
    part = replace(warning.parts[0], zone_names=names)
    picture = drawn(replace(warning, parts=(part,)))
    assert len(picture.crop((1156, 172, 1200, 529)).getcolors()) == 1
    assert len(picture.crop((0, 523, 1200, 529)).getcolors()) == 1


@pytest.mark.parametrize("count", [2, 4])
def test_each_level_has_a_band_of_its_own_with_its_action_and_zones(warning, count):
    tones = ("evacuate_areas", "clear_beaches", "watch", "all_clear")[:count]
    *above, last = (replace(warning.parts[0], tone=tone, zone_names=("Jacmel",) * 40) for tone in tones)
    picture, step = drawn(replace(warning, parts=(*above, last))), 530 // count
    assert len({picture.getpixel((5, step * place + step // 2)) for place in range(count)}) == count
    for change in ({"zone_names": ("Cap-Haïtien",)}, {"headline": "Leave the water"}):
        other = drawn(replace(warning, parts=(*above, replace(last, **change))))
        _, top, _, bottom = ImageChops.difference(picture, other).getbbox()
        assert step * (count - 1) < top < bottom < step * count - 8


def test_words_shrink_before_they_are_cut_and_a_cut_shows():
    assert fitted("Leave all coasts now", 400, 60, 90, 20).lines == ["Leave all coasts now"]
    assert fitted("Leave all coasts now " * 50, 400, 60, 90, 20).lines[-1].endswith("…")
