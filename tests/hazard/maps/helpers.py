import io

from PIL import Image

from hazard.maps import kmz_reading
from inbound import products
from sop.receiving.intake import receive
from tests.inbound.helpers import mail
from tests.inbound.test_folder import zipped
from tests.sop.helpers import text

WEST = [[-59.646, 13.205], [-59.642, 13.168], [-59.629, 13.168], [-59.631, 13.205], [-59.646, 13.205]]
EAST = [[-59.544, 13.242], [-59.511, 13.21], [-59.518, 13.2], [-59.555, 13.237], [-59.544, 13.242]]
BOX = "<LatLonBox><north>14</north><south>13</south><east>-59</east><west>-60</west></LatLonBox>"


def picture(kind="PNG", size=(40, 30), **options):
    saved = io.BytesIO()
    Image.new("RGB", size, "red").save(saved, kind, **options)
    return saved.getvalue()


def point(name="Point", at="-59.43,13.16", more=""):
    return f"<Placemark><name>{name}</name>{more}<Point><coordinates>{at}</coordinates></Point></Placemark>"


def overlay(href="files/energy.png", box=BOX):
    return f"<GroundOverlay><name>Energy</name><Icon><href>{href}</href></Icon>{box}</GroundOverlay>"


def kml(body):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{body}</Document></kml>'


def kmz(body, others=None):
    return zipped({"doc.kml": kml(body), "files/energy.png": picture(), **(others or {})})


def kmz_file(body):
    return "coast.kmz", "application/octet-stream", kmz(body)


def comes(*files, trusted=True, read=True):
    """A threat by e-mail with these attachments, after the jobs have run."""
    event = receive(mail(text("threat"), *files), route="api", trusted=trusted)[0].bulletin.event
    products.unpack_waiting()
    if read:
        kmz_reading.read_waiting()
    return event


def by_name(layer):
    return {mark["name"]: mark for mark in layer["marks"]}
