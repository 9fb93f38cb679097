"""A made-up polygon table and KMZ for a sample bulletin, as the centre would send them by e-mail."""

import io
import zipfile
from email.message import EmailMessage

from django.utils import timezone

from bulletins.model import Level
from bulletins.territories import TERRITORIES, distance_km
from contacts import shores
from contacts.geometry import Box
from contacts.models import Country
from inbound import products
from sop.models import Bulletin, Submission

METRES = {Level.OVER_3M: 4.2, Level.UP_TO_3M: 2.1, Level.UP_TO_1M: 0.7}
COAST_POINTS = 40


def attach_to(bulletin: Bulletin) -> None:
    mentions = bulletin.reading.forecast.mentions
    heights = {each.territory: METRES[each.level] for each in mentions if each.level in METRES}
    country, mail = Country.current(), EmailMessage()
    mail["From"], mail["Subject"] = "centre@example.org", "Made-up forecast products"
    mail.set_content("These figures are made up for the demo.")
    mail.add_attachment(_table(bulletin, heights), filename="made-up-polygons.txt")
    if country.code in heights:
        kmz = _kmz(bulletin, country, heights[country.code])
        mail.add_attachment(kmz, "application", "octet-stream", filename="made-up-coast.kmz")
    submission = Submission.objects.create(raw=bytes(mail), route="demo", trusted=True, read_at=timezone.now())
    products.join(submission, bulletin)


def _table(bulletin: Bulletin, heights: dict[str, float]) -> str:
    lines = ["MADE-UP FORECAST STATISTICS", f"Origin: {bulletin.origin:%m/%d/%Y %H:%M:%S} UTC"]
    for code, highest in heights.items():
        figures = (f"{highest * share:.2f}" for share in (1, 0.7, 0.7, 0.15, 0.4, 0.25, 0.25, 0.05))
        lines.append(f"{TERRITORIES[code].name} {' '.join(figures)} {COAST_POINTS}")
    return "\n".join(lines) + "\n"


def _kmz(bulletin: Bulletin, country: Country, highest: float) -> bytes:
    """Points on our shore, with the highest wave on the side that faces the source."""
    home = country.territory.points[0]
    near = Box.around([(home.longitude, home.latitude)], 0.4)
    shore = [point for ring in shores.rings(near, 0) for point in ring if near.holds(Box.around([point]))]
    points = shore[:: max(1, len(shore) // COAST_POINTS)]
    points.sort(key=lambda at: distance_km(at[1], at[0], bulletin.latitude or 0, bulletin.longitude or 0))
    placemarks = []
    for rank, (x, y) in enumerate(points):
        metres = highest * (1 - 0.6 * rank / len(points))
        placemarks.append(
            f"<Placemark><name>{metres:.1f} m</name><description>Made up for the demo</description>"
            f"<Style><IconStyle><color>{'ff800080' if metres > 3 else 'ff00a5ff'}</color></IconStyle></Style>"
            f"<Point><coordinates>{x},{y}</coordinates></Point></Placemark>"
        )
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", f"<kml><Document>{''.join(placemarks)}</Document></kml>")
    return saved.getvalue()
