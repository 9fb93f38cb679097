import io
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from PIL import Image

from inbound import panels, products
from inbound.models import Product
from sop.models import Event
from sop.receiving.intake import receive
from sop.tracking import regrouping
from tests.inbound.helpers import look, mail
from tests.inbound.test_folder import zipped
from tests.sop.helpers import arrive, text

pytestmark = pytest.mark.usefixtures("later")

SAVED = Path(__file__).parents[3] / "shared/bulletins/forecast-tables/2015-leeward-polygons.txt"
KMZ = ("coast.kmz", "application/octet-stream", zipped({"doc.kml": "<kml/>"}))


def picture(size=(40, 30), mode="RGB"):
    saved = io.BytesIO()
    Image.new(mode, size).save(saved, "PNG")
    return saved.getvalue()


def table(ours="Barbados 3.6 2.90 2.80 0.40 1.5 1.10 1.00 0.20 22", minutes_ago=12):
    origin = timezone.now() - timedelta(minutes=minutes_ago)
    lines = ["TABLE OF FORECAST STATISTICS - RUN ID 1", f"Earthquake - Origin: {origin:%m/%d/%Y %H:%M:%S} UTC"]
    rows = ["Martinique 7.7 4.10 4.20 1.70 7.1 2.00 1.50 1.40 41", ours, ""]
    return ("polygons.txt", "text/plain", "\n".join(lines + rows).encode())


def comes(*files, name="threat", trusted=True):
    event = receive(mail(text(name), *files), route="api", trusted=trusted)[0].bulletin.event
    products.unpack_waiting()
    return event


def panel(event):
    return panels.enhanced_products(event, None)


def test_the_event_shows_our_row_the_maps_and_the_kmz(mailbox, imap, observer, signed_in):
    imap.deliver(mail(text("threat"), table(), ("energy.png", "image/png", picture()), KMZ))
    look(mailbox)
    products.unpack_waiting(), products.unpack_waiting()
    _table, energy, kmz = Product.objects.all()
    client = signed_in(observer)
    page = client.get(Event.objects.get().get_absolute_url()).text
    assert "3.60 m (11.8 ft)" in page and "7.70 m" not in page
    assert f'<img src="{energy.get_absolute_url()}"' in page and f'href="{kmz.get_absolute_url()}" download' in page
    assert client.get(energy.get_absolute_url())["Content-Type"] == "image/png"
    assert client.get(kmz.get_absolute_url()).content == KMZ[2]
    assert {Client().get(each.get_absolute_url()).status_code for each in Product.objects.all()} == {302}


def test_an_uploaded_e_mail_brings_its_products(officer, signed_in):
    upload = SimpleUploadedFile("saved.eml", mail(text("threat"), table()))
    signed_in(officer).post("/bulletins/new/", {"file": upload})
    products.unpack_waiting()
    assert "3.60 m" in panel(Event.objects.get())


def test_products_come_with_a_second_copy_and_follow_a_merge(officer):
    event, other = arrive("threat"), arrive("minor")
    assert panel(event) == ""
    comes(table())
    assert "3.60 m" in panel(regrouping.merge(event, other, by=officer))


@pytest.mark.parametrize(
    "file",
    [
        ("map.png", "image/png", b"<script>alert(1)</script>"),
        ("<b>map.svg", "image/svg+xml", b'<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>'),
        ("cut.png", "image/png", picture((900, 900))[:600]),
        ("vast.png", "image/png", picture((8000, 8000), "1")),
        ("coast.kmz", "application/vnd.google-earth.kmz", KMZ[2][:40]),
        ("tableau é.html", "text/html", b"<p>Hello</p>"),
    ],
    ids=lambda file: file[0],
)
def test_what_cannot_be_read_is_kept_and_only_ever_downloaded(officer, signed_in, file):
    html = panel(comes(file))
    assert "Could not be read" in html and "<img" not in html and "<b>" not in html
    response = signed_in(officer).get(Product.objects.get().get_absolute_url())
    assert (response.content, response["Content-Type"]) == (file[2], "application/octet-stream")
    assert (
        response["Content-Disposition"].startswith("attachment;") and "sandbox" in response["Content-Security-Policy"]
    )


def test_a_picture_is_never_saved_as_a_page(officer, signed_in):
    comes(("map.html", "text/html", picture()))
    response = signed_in(officer).get(Product.objects.get().get_absolute_url())
    assert (response["Content-Type"], response["Content-Disposition"]) == (
        "image/png",
        'inline; filename="map.html.png"',
    )


def test_an_unverified_table_never_leads(country):
    comes(table())
    html = panel(comes(table("Barbados 0.1 0.1 0.1 0.1 0.1 0.1 0.1 0.1 22"), trusted=False))
    assert html.index("3.60 m") < html.index("<details>") < html.index("Unverified") < html.index("0.10 m")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"ours": ""}, "does not mean that we are safe"),
        ({"ours": "Barbados 3.6 2.90 2.80 0.40 1.5 22"}, "lost some figures"),
        ({"minutes_ago": 300}, "another earthquake"),
    ],
)
def test_a_doubtful_table_says_so(country, options, words):
    assert words in panel(comes(table(**options)))


def test_products_sent_on_their_own_join_their_earthquake(mailbox, imap):
    event = arrive("threat")
    imap.deliver(mail(table()[2].decode(), KMZ))
    look(mailbox), products.unpack_waiting()
    assert Event.objects.get() == event and "3.60 m" in panel(event) and "coast.kmz" in panel(event)


def test_products_for_an_unknown_earthquake_go_to_the_officer(mailbox, imap):
    imap.deliver(mail("See attached.", table()))
    look(mailbox), products.unpack_waiting()
    event = Event.objects.get()
    assert event.alarm_at and "3.60 m" in panel(event)


def test_past_the_limit_the_whole_e_mail_is_offered(country):
    comes(*[(f"{number}.bin", "application/octet-stream", b"x") for number in range(100)])
    assert Product.objects.count() == products.MAX_PRODUCTS + 1 and Product.objects.last().filename == "message.eml"


def test_the_panel_takes_one_query_and_shows_a_repeat_once(country):
    for name in ("first", "threat", "threat"):
        event = comes(table(), (f"{name}.bin", "application/octet-stream", name.encode()), name=name)
    with CaptureQueriesContext(connection) as queries:
        html = panel(event)
    assert len(queries) == 1 and html.count("<table>") == 2 and html.index("threat.bin") < html.index("first.bin")


@pytest.mark.skipif(not SAVED.exists(), reason="needs the shared samples")
def test_a_table_as_the_centre_prints_it(country):
    assert "3.90 m" in panel(comes(("table.txt", "text/plain", SAVED.read_bytes())))


def test_a_huge_e_mail_of_short_lines_is_kept_whole_and_not_unpacked_in_the_worker(country):
    message = mail(text("threat"), ("notes.txt", "text/plain", b"x")) + b"junk\r\n" * 30_000
    receive(message, route="mailbox", trusted=False)
    products.unpack_waiting()
    assert list(Product.objects.values_list("filename", "size")) == [("message.eml", len(message))]
