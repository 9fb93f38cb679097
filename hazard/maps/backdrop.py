"""The country's own tiles and picture: setting them, and showing a page over them."""

import hashlib
import json
import re
from typing import Any

from django import forms
from django.conf import settings
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.transport import POLICY
from contacts.models import Country
from contacts.outlines import FURTHEST_KM
from hazard.maps.extents import bounds
from hazard.models import Backdrop
from hazard.overlays import child
from hazard.overlays.model import Edges, Picture, Unreadable

MOST_BYTES = 10_000_000
# Strict, because the origin goes into the content security policy.
_ADDRESS = re.compile(r"(https?://[a-z0-9-]+(?:\.[a-z0-9-]+)*(?::(\d{1,5}))?)/[!-~]*", re.IGNORECASE | re.ASCII)
_PLACEHOLDER = re.compile(r"\{(?:z|x|-?y)\}")


def origin_of(tiles: str) -> str:
    found = _ADDRESS.fullmatch(tiles)
    return found[1].lower() if found and 0 < int(found[2] or 80) < 65536 else ""


def _tiles(backdrop: Backdrop) -> str:
    return "" if settings.TWFP_DEMO else backdrop.tiles


def for_page(backdrop: Backdrop) -> dict[str, str] | None:
    """The `backdrop` of a map's template, whose response must then go through `allow_tiles`."""
    shown: dict[str, object] = {"tiles": _tiles(backdrop), "deepest": backdrop.deepest_zoom}
    if backdrop.picture_digest:
        edges = backdrop.picture_edges
        address = f"{reverse('hazard:backdrop_picture')}?v={backdrop.picture_digest}"
        shown |= {"picture": address, "bounds": bounds([edges[:2], edges[2:]])}
    return {"json": json.dumps(shown), "credit": backdrop.credit} if shown["tiles"] or "picture" in shown else None


def allow_tiles(response: HttpResponse, backdrop: Backdrop) -> HttpResponse:
    if origin := origin_of(_tiles(backdrop)):
        response["Content-Security-Policy"] = POLICY.replace("img-src 'self'", f"img-src 'self' {origin}")
    return response


def _edge(label: Any, limit: int) -> forms.FloatField:
    return forms.FloatField(label=label, required=False, min_value=-limit, max_value=limit)


class BackdropForm(forms.ModelForm):
    headings = {"upload": gettext_lazy("A picture of your own")}
    deepest_zoom = forms.IntegerField(label=gettext_lazy("Deepest zoom that it has"), min_value=1, max_value=19)
    upload = forms.FileField(
        label=gettext_lazy("Picture"),
        required=False,
        help_text=gettext_lazy(
            "A GeoTIFF in WGS 84, or a PNG or JPEG with north at the top, of up to 10 MB. "
            "For a PNG or JPEG, enter its edges in degrees. West longitudes are negative."
        ),
    )
    north = _edge(gettext_lazy("North edge"), 85)
    south = _edge(gettext_lazy("South edge"), 85)
    west = _edge(gettext_lazy("West edge"), 180)
    east = _edge(gettext_lazy("East edge"), 180)
    remove_picture = forms.BooleanField(label=gettext_lazy("Remove the present picture"), required=False)

    class Meta:
        model = Backdrop
        fields = ("credit", "tiles", "deepest_zoom")
        help_texts = {
            "credit": gettext_lazy("Shown under the map, as the owner of the tiles or the picture asks."),
            "tiles": gettext_lazy(
                "Such as https://maps.example.org/{z}/{x}/{y}.png. Each browser fetches the tiles itself, "
                "so all staff can see this address."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.picture_digest:
            del self.fields["remove_picture"]

    def clean_tiles(self) -> str:
        tiles = re.sub("%7B(z|x|-?y)%7D", r"{\1}", self.cleaned_data["tiles"], flags=re.IGNORECASE)
        if not tiles:
            return ""
        if settings.TWFP_DEMO:
            raise forms.ValidationError(_("The demo contacts no tile server. Upload a picture instead."))
        if not origin_of(tiles):
            raise forms.ValidationError(
                _("Enter an address that begins with https:// or http:// and one host's name, with no password.")
            )
        named = {each.strip("{-}") for each in _PLACEHOLDER.findall(tiles)}
        if named != {"z", "x", "y"} or re.search("[{}]", _PLACEHOLDER.sub("", tiles)):
            raise forms.ValidationError(_("The address must hold {z}, {x} and {y}, and nothing else in braces."))
        return tiles

    def clean(self) -> dict[str, Any]:
        data, backdrop = self.cleaned_data, self.instance
        if self.errors:
            return data
        typed = [data[side] for side in Edges._fields if data[side] is not None]
        if typed and not (data["upload"] and len(typed) == len(Edges._fields)):
            self.add_error("upload", _("Choose the picture and enter all four of its edges, or leave them blank."))
        elif data["upload"]:
            try:
                picture = _read(data["upload"].read(MOST_BYTES + 1), Edges(*typed) if typed else None)
            except forms.ValidationError as error:
                self.add_error("upload", error)
            else:
                backdrop.picture, backdrop.picture_edges = picture.content, list(picture.edges)
                backdrop.picture_digest = hashlib.sha256(picture.content).hexdigest()[:16]
        elif data.get("remove_picture"):
            backdrop.picture, backdrop.picture_edges, backdrop.picture_digest = b"", [], ""
        return data


def _read(content: bytes, edges: Edges | None) -> Picture:
    if len(content) > MOST_BYTES:
        raise forms.ValidationError(_("The file is larger than %(limit)d MB.") % {"limit": MOST_BYTES // 1_000_000})
    try:
        picture = child.picture(content, edges)
    except Unreadable as error:
        raise forms.ValidationError(_(str(error))) from None
    territory, (west, south, east, north) = Country.current().territory, picture.edges
    nearest = [(min(max(at.latitude, south), north), min(max(at.longitude, west), east)) for at in territory.points]
    if (km := min(territory.distance_km(*place) for place in nearest)) > FURTHEST_KM:
        text = _("The picture lies %(km)d km from %(country)s. West longitudes are negative.")
        raise forms.ValidationError(text % {"km": km, "country": territory.name})
    return picture
