"""One zone's poster in one or two languages, as HTML and as a PDF."""

from collections.abc import Sequence
from functools import cached_property
from urllib.parse import urlsplit

import segno
from django.conf import settings
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.safestring import mark_safe

from contacts.coastlines import HEIGHT as MAP_HEIGHT
from contacts.coastlines import WIDTH as MAP_WIDTH
from contacts.models import Country, SafePlace, VulnerableArea
from contacts.safe_places.listing import foremost
from contacts.safe_places.withholding import offered
from contacts.safe_places.zone_map import zone_map
from core.pdf import render_pdf
from dispatch.config import LOOPBACK, public_url
from publish.poster import fitting, wording
from publish.poster.fitting import WIDTH, Entry, Listing, height

PAPERS = {"a3": (297, 420), "tabloid": (279.4, 431.8), "a4": (210, 297), "letter": (215.9, 279.4)}
PAGE_WIDTH = 297  # every paper is laid out at this width, and then scaled
MAPS = {"wide": 190, "narrow": 150}
SPACING = 48  # the page's margins, and the padding and gaps of its parts
QR = 42


def status_address() -> str:
    """Empty if no phone could open it."""
    base = public_url()
    is_local = urlsplit(base).hostname in LOOPBACK and not settings.TWFP_DEMO
    return base + reverse("publish:status") if base and not is_local else ""


class Poster:
    def __init__(self, zone: VulnerableArea, country: Country, languages: Sequence[str], paper: str) -> None:
        self.zone, self.country, self.languages, self.paper = zone, country, languages, PAPERS[paper]
        self.page_mm = (PAGE_WIDTH, PAGE_WIDTH * self.paper[1] / self.paper[0])
        self.address = status_address()
        self.places = foremost(offered(zone.safe_places.all()).get(zone.pk, []))
        self.has_map = bool(zone.outline) or any(place.points for _number, place in self.places)
        self.name_size = 40 if height(zone.name, 40, WIDTH - 10, bold=True) < 20 else 26
        self.words: dict[str, list[str]] = {}
        for language in languages:
            with country.localised(language):
                for key, text in wording.words().items():
                    self.words.setdefault(key, []).append(text)
        self.map_size, self.listing = self._fitted()

    def as_pdf(self) -> bytes:
        zoom = self.paper[0] / PAGE_WIDTH
        return render_pdf(self.as_html(), ["publish/poster-print.css"], most_pages=1, page_mm=self.page_mm, zoom=zoom)

    def as_html(self) -> str:
        left_off = {entry.number for entry in self.listing.left_off}
        shown = [(number, place) for number, place in self.places if number not in left_off]
        context = {
            "poster": self,
            "words": self.words,
            "listing": self.listing,
            "map": zone_map(self.zone, shown, VulnerableArea.objects.exclude(pk=self.zone.pk)),
            "more": self._more(len(left_off)) if left_off else "",
            "is_demo": settings.TWFP_DEMO,
            "today": timezone.localdate(timezone=self.country.zone).isoformat(),
        }
        if self.address:
            code = segno.make_qr(self.address, error="q").svg_inline(omitsize=True, border=4, light="#fff")
            context["code"] = mark_safe(code)
        with self.country.localised(self.languages[0]):
            return render_to_string("publish/poster/poster.html", context)

    @cached_property
    def key(self) -> list[tuple[str, str]]:
        kinds = {place.kind for _number, place in self.places}
        keys = [*(["zone"] if self.zone.outline else []), *(["sea"] if self.has_map else [])]
        return [(key, self._both(key)) for key in keys + [kind for kind in SafePlace.Kind.values if kind in kinds]]

    def _both(self, key: str) -> str:
        return " / ".join(dict.fromkeys(self.words[key]))

    def _more(self, count: int) -> str:
        said = []
        for language in self.languages:
            with self.country.localised(language):
                said.append(wording.more(count))
        return " ".join(said)

    def _fitted(self) -> tuple[str, Listing]:
        entries = [Entry(number, place.kind, place.name, self._directions(place)) for number, place in self.places]
        for size in MAPS:
            if listing := fitting.whole(entries, self._room(size)):
                return size, listing
        if not entries:
            return "narrow", Listing(fitting.SIZES[0], 1, [])
        return "narrow", fitting.shortened(entries, self._room("narrow"), height(self._more(99), 18, WIDTH) + 2)

    def _directions(self, place: SafePlace) -> list[tuple[str, str]]:
        said = {text: language for language in self.languages if (text := place.directions_in(language))}
        return [(language, text) for text, language in said.items()]

    def _room(self, map_size: str) -> float:
        """What the other parts leave for the list."""

        def said(key: str, size: int, second: int, width: float) -> float:
            first, *others = self.words[key]
            return height(first, size, width, bold=True) + sum(height(text, second, width) for text in others)

        side = WIDTH - (MAPS[map_size] + 5) * self.has_map
        legend = sum(max(height(text, 18, side - 13), 10) for _key, text in self.key)
        legend += max(QR * bool(self.address), said("scan" if self.address else "radio", 18, 18, side - QR)) + 2
        parts = [
            said("title", 52, 26, WIDTH - 10) + height(self.zone.name, self.name_size, WIDTH - 10, bold=True),
            max(22, *(said(key, 21, 18, WIDTH / 3 - 26) for key in ("feel", "see", "hear"))),
            said("act", 26, 18, WIDTH - 10),
            max(legend, MAPS[map_size] * MAP_HEIGHT / MAP_WIDTH * self.has_map),
            said("stay", 18, 18, WIDTH) + height(f"{self.country.dmo_name} 0000-00-00 {self.address}", 12, WIDTH),
            said("demo", 21, 18, WIDTH) + 4 if settings.TWFP_DEMO else 0,
            0 if self.places else said("no_places", 28, 21, WIDTH),
        ]
        return self.page_mm[1] - SPACING - sum(parts)
