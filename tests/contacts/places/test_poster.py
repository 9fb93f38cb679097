import io
import re

import pypdf
import pytest
import segno
from django.urls import reverse

from contacts.models import Country, SafePlace, VulnerableArea
from contacts.safe_places.listing import numbered
from contacts.safe_places.zone_map import zone_map
from core.pdf import PdfUnavailable
from publish.poster.page import Poster

MM = 72 / 25.4


def crowd(zone, count, name="Field", directions="Cross the coast road and walk uphill."):
    kinds = SafePlace.Kind.values[:3]
    SafePlace.objects.bulk_create(
        SafePlace(zone=zone, kind=kinds[n % 3], name=f"{name} {n}", directions=directions, points=[[-59.62, 13.19]])
        for n in range(count)
    )


def html(zone, *languages):
    return Poster(zone, Country.current(), languages or ["en"], "a3").as_html()


def test_it_has_the_signs_the_map_and_the_directions_in_both_languages(park, settings):
    settings.TWFP_PUBLIC_URL = "https://alert.example.org"
    text = html(park.zone, "en", "es")
    for words in ("Strong or long shaking", "Sismo fuerte", "Walk uphill.", "Suba la cuesta.", "Hilltop &lt;b&gt;"):
        assert words in text
    assert ">N</text>" in text and ">1 km</text>" in text
    code = segno.make_qr("https://alert.example.org/status/", error="q")
    assert code.svg_inline(omitsize=True, border=4, light="#fff") in text


@pytest.mark.parametrize("address", ["", "http://127.0.0.1:8000"])
def test_with_no_public_address_it_has_no_code_and_the_page_says_so(park, observer, signed_in, settings, address):
    settings.TWFP_PUBLIC_URL = address
    assert "Listen to the radio" in html(park.zone) and "segno" not in html(park.zone)
    assert "has no QR code" in signed_in(observer).get(reverse("publish:poster", args=[park.zone_id])).text


def test_a_bare_zone_still_tells_people_what_to_do(country):
    text = html(VulnerableArea.objects.create(name="Cays"))
    assert "Go as far inland" in text and 'class="map"' not in text


def test_the_demos_poster_says_that_it_is_not_real(park, settings):
    settings.TWFP_DEMO = True
    assert "Nothing here is real" in html(park.zone)


def test_what_does_not_fit_is_owned_up_to(holetown, observer, signed_in):
    crowd(holetown, 99)
    listing = Poster(holetown, Country.current(), ["en"], "a3").listing
    assert listing.described and {entry.kind for entry in listing.named} == {"assembly", "shelter", "refuge"}
    assert f"{len(listing.left_off)} more places are not shown" in html(holetown)
    page = signed_in(observer).get(reverse("publish:poster", args=[holetown.pk])).text
    assert "Field 98" in page.partition("Left off:")[2]


def test_signs_at_one_spot_do_not_cover_each_other(holetown):
    crowd(holetown, 40)
    drawn = zone_map(holetown, numbered(holetown.safe_places.all()), [])
    spots = [(float(x), float(y)) for x, y in re.findall(r'translate\(([\d.]+),([\d.]+)\)"><path', drawn)]
    assert len(spots) == 40
    assert all(max(abs(x - a), abs(y - b)) > 30 for n, (x, y) in enumerate(spots) for a, b in spots[:n])


def test_a_neighbouring_zone_in_view_is_hatched_too(holetown):
    beside = VulnerableArea(name="Next", outline=[[[x + 0.02, y] for x, y in holetown.outline[0]]])
    assert len(zone_map(holetown, [], [beside])) > len(zone_map(holetown, [], []))


def test_a_failed_pdf_or_a_wrong_choice_is_explained(park, observer, signed_in, monkeypatch):
    def fail(*args, **kwargs):
        raise PdfUnavailable("No Pango here.")

    monkeypatch.setattr("publish.poster.page.render_pdf", fail)
    client, address = signed_in(observer), reverse("publish:poster_pdf", args=[park.zone_id])
    assert "No Pango here." in client.get(address).text
    assert client.get(address, {"language": "xx"}).status_code == 400


@pytest.mark.slow
@pytest.mark.parametrize(
    ("count", "name", "paper", "size"),
    [(0, "", "letter", (215.9, 279.4)), (40, "Field", "a3", (297, 420)), (40, "WIDE NAME " * 7, "a4", (210, 297))],
    ids=["none", "forty", "wordy"],
)
def test_the_pdf_is_one_page_whose_type_has_not_shrunk(holetown, observer, signed_in, count, name, paper, size):
    Country.objects.update(languages=["fr", "es"])
    crowd(holetown, count, name, name * 4)
    answer = signed_in(observer).get(reverse("publish:poster_pdf", args=[holetown.pk]), {"paper": paper})
    [page] = pypdf.PdfReader(io.BytesIO(answer.content)).pages
    assert [page.mediabox.width / MM, page.mediabox.height / MM] == pytest.approx(size, abs=0.5)
    sizes = {}
    page.extract_text(visitor_text=lambda text, matrix, _tm, _font, px: sizes.update({text.strip(): px * matrix[0]}))
    assert sizes["Holetown"] == pytest.approx(40 * size[0] / 297, rel=0.02)
