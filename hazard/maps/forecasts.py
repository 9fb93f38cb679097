"""The centre's polygon table and KMZ. They are for staff alone, so the still picture never draws on this module."""

import math
from collections import defaultdict
from typing import Any

from django.db.models import F, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from bulletins.polygons import PolygonRow, read_polygons
from bulletins.territories import TERRITORIES
from core.templatetags.twfp import metres
from hazard.maps.extents import bounds
from hazard.maps.layer import Key, Layer, Mark, position_text
from hazard.maps.neighbours import place_of
from hazard.maps.scene import Scene
from hazard.models import KmzReading
from inbound.models import Product
from sop.receiving.matching import SAME_ORIGIN

MOST_FILES = 3  # of one e-mail


def table(scene: Scene) -> Layer:
    products, fault = _latest(scene, Product.Kind.TABLE)
    by_place: dict[str, list[PolygonRow]] = defaultdict(list)
    for product in products:
        if product.origin and scene.epicentre and abs(product.origin - scene.epicentre.origin) > SAME_ORIGIN:
            fault = _("The polygon table has another origin time, so it may be for another earthquake.")
        read = read_polygons(bytes(product.content))
        for row in read.rows if read else ():
            for place in row.territories or [row.region]:
                by_place[place].append(row)
    highest_first = sorted(by_place.items(), key=lambda each: -_highest(each[1]))
    return Layer(
        [_heights(scene, place, rows) for place, rows in highest_first],
        [_("Highest at the coast"), _("By region")],
        [Key("height", "m", _("Highest at the coast"))],
        note=_("Each figure is the highest on a territory's whole coast, and not the height where it is drawn."),
        fault=fault,
    )


def kmz(scene: Scene) -> Layer:
    products, fault = _latest(scene, Product.Kind.KMZ)
    marks: list[Mark] = []
    faults = [fault]
    for product in products:
        reading = KmzReading.objects.filter(pk=product.digest).first()
        faults.append(_kmz_fault(product, reading))
        for picture in reading.pictures.defer("content") if reading else ():
            edges, address = picture.edges, reverse("hazard:kmz_picture", args=[picture.pk])
            facts = ["", f"{position_text(edges[:2])} – {position_text(edges[2:])}"]
            shown = (address, bounds([edges[:2], edges[2:]]))
            marks.append(Mark(picture.name or _("Picture"), "kmz", facts, picture=shown))
        marks += map(_shape, reading.shapes if reading else ())
    return Layer(
        marks,
        [_("Description"), _("Latitude and longitude")],
        note=_("In the centre's own colours, nearest to us first."),
        fault=" ".join(filter(None, faults)),
    )


def stamp(scene: Scene) -> object:
    """These layers are large, so they are built again only when this changes."""
    files = list(_products(scene).values_list("pk", "digest", "mail__submission__trusted"))
    return files, scene.epicentre, KmzReading.objects.filter(pk__in=[digest for _pk, digest, _t in files]).count()


def _products(scene: Scene) -> QuerySet[Product]:
    if scene.event is None:
        return Product.objects.none()
    return Product.objects.filter(mail__bulletin__event=scene.event, kind__in=[Product.Kind.TABLE, Product.Kind.KMZ])


def _latest(scene: Scene, kind: str) -> tuple[list[Product], str]:
    """Those of the newest trusted e-mail that has any, or else why there are none."""
    products = _products(scene).filter(kind=kind).defer("content")
    trusted = products.filter(mail__submission__trusted=True)
    if newest := trusted.order_by(F("mail__bulletin__issued").desc(nulls_last=True), "-mail").first():
        return list(trusted.filter(mail=newest.mail_id)[:MOST_FILES]), ""
    return [], _("Forecast products from an unverified sender are not drawn.") if products.exists() else ""


def _highest(rows: list[PolygonRow]) -> float:
    """A row that has lost figures could hold any height."""
    return max(row.coastal.maximum if row.coastal else math.inf for row in rows)


def _heights(scene: Scene, place: str, rows: list[PolygonRow]) -> Mark:
    regions = "; ".join(f"{row.region}: {metres(row.coastal.maximum) if row.coastal else '?'}" for row in rows)
    if math.isinf(highest := _highest(rows)):
        sign, said = "? m", _("This row has lost some figures. Download the table and read it yourself.")
    else:
        sign, said = f"{highest:g} m", metres(highest)
    if territory := TERRITORIES.get(place):
        return Mark(territory.name, "height", [said, regions], place_of(territory, scene), sign)
    return Mark(place, "height", [said, regions])


def _kmz_fault(product: Product, reading: KmzReading | None) -> str:
    values: dict[str, object] = {"file": product.filename}
    if reading is None:
        return _("%(file)s has not been read yet.") % values
    if reading.fault:
        return _("%(file)s cannot be drawn. %(cause)s") % (values | {"cause": _(reading.fault)})
    if reading.damaged:
        return _("%(file)s is damaged, so parts of it may be missing.") % values
    if reading.left_out:
        return _("Items of %(file)s that are not drawn: %(count)d.") % (values | {"count": reading.left_out})
    return "" if reading.shapes or reading.pictures.exists() else _("%(file)s holds nothing to draw.") % values


def _shape(shape: dict[str, Any]) -> Mark:
    form, lines = shape["form"], shape["lines"]
    is_area = form == "polygon" and shape["filled"]
    return Mark(
        shape["name"] or _("Unnamed"),
        "kmz",
        [shape["description"], position_text(lines[0][0])],
        at=lines[0][0] if form == "point" else None,
        rings=lines if is_area else (),
        lines=lines if form != "point" and not is_area else (),
        colour=shape["colour"],
    )
