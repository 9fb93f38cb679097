"""What aggregators ask of CAP beyond its schema: shapes that do not cross, sane times, and a signature."""

import json
from datetime import timedelta

import pytest
import shapely
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from lxml import etree
from signxml import InvalidSignature, XMLVerifier

from contacts.models import VulnerableArea
from contacts.outlines import read_outline
from publish.models import CapMessage, SigningKey
from tests.publish.helpers import SCHEMA, decided, published, warned
from tests.sop.helpers import NOW, arrive

pytestmark = pytest.mark.usefixtures("clock", "partners")
BOW_TIE = [[-59.6, 13.1], [-59.5, 13.2], [-59.5, 13.1], [-59.6, 13.2], [-59.6, 13.1]]
PEM = serialization.Encoding.PEM


def geojson(ring):
    return json.dumps({"type": "Polygon", "coordinates": [ring]}).encode()


def test_an_outline_that_crosses_itself_is_mended_and_a_line_is_refused(country):
    pieces = [shapely.Polygon(ring) for ring in read_outline(geojson(BOW_TIE), "Bay", country.territory)]
    assert [piece.is_valid for piece in pieces] == [True, True]
    assert sum(piece.area for piece in pieces) == pytest.approx(0.005)
    with pytest.raises(ValidationError, match="encloses no land"):
        read_outline(geojson([[-59.6, 13.1], [-59.5, 13.1], [-59.4, 13.1]]), "Bay", country.territory)


def test_one_that_was_stored_crossed_is_mended_in_the_message(officer):
    VulnerableArea.objects.create(name="Bay", outline=[BOW_TIE])
    warned(officer, "evacuate_areas")
    rings = [[point.split(",") for point in polygon.split()] for polygon in published()[0].all("polygon")]
    assert [shapely.Polygon(ring).is_valid for ring in rings] == [True, True]


def test_a_wave_that_is_already_due_has_its_time_as_a_parameter_and_not_as_the_onset(officer, clock):
    event = arrive("threat")
    clock.shift(timedelta(hours=1))
    decided(event, "evacuate_all", officer)
    (alert,) = published()
    parameters = dict(zip(alert.all("valueName"), alert.all("value"), strict=True))
    assert (alert["onset"], parameters["predictedArrivalTime"]) == (alert["sent"], "2027-03-04T07:23:00-00:00")


def key_and_certificate(days=30):
    key, name = rsa.generate_private_key(65537, 2048), x509.Name.from_rfc4514_string("CN=Focal point")
    builder = x509.CertificateBuilder(
        name, name, key.public_key(), 1, NOW - timedelta(days=9), NOW + timedelta(days=days)
    )
    private = key.private_bytes(
        PEM, serialization.PrivateFormat.PKCS8, serialization.BestAvailableEncryption(b"secret")
    )
    return private, builder.sign(key, hashes.SHA256()).public_bytes(PEM)


def give(client, private, certificate, passphrase="secret"):
    files = {"private_key": SimpleUploadedFile("k", private), "certificate": SimpleUploadedFile("c", certificate)}
    return client.post("/set-up/cap-signature/", files | {"passphrase": passphrase})


def test_messages_are_signed_with_the_directors_key(signed_in, director):
    private, certificate = key_and_certificate()
    assert give(signed_in(director), private, certificate).status_code == 302
    warned(director, message="Évacuez & <restez> là")
    xml = CapMessage.objects.get().xml.encode()
    root = etree.fromstring(xml)
    assert etree.QName(root[-1]).localname == "Signature" and b"rsa-sha256" in xml
    XMLVerifier().verify(xml, x509_cert=certificate.decode())
    with pytest.raises(InvalidSignature):
        XMLVerifier().verify(xml.replace(b"Evacuate", b"Shelter"), x509_cert=certificate.decode())
    assert not SCHEMA.exists() or etree.XMLSchema(file=SCHEMA).validate(root)
    assert "PRIVATE" not in signed_in(director).get("/set-up/cap-signature/").text


def test_a_failure_to_sign_is_shown_and_stops_nothing(signed_in, director, clock):
    give(signed_in(director), *key_and_certificate(days=1))
    clock.shift(timedelta(days=2))
    warned(director)
    assert published()[0]["responseType"] == "Evacuate"
    assert "went out unsigned, so some receivers may reject it. The cause: The certificate has expired" in (
        signed_in(director).get("/").text
    )


def test_a_key_that_cannot_sign_is_refused_with_the_cause(signed_in, director):
    client, (private, certificate), (_other, foreign) = (
        signed_in(director),
        key_and_certificate(),
        key_and_certificate(),
    )
    assert "passphrase does not fit" in give(client, private, certificate, "wrong").text
    assert "for another key" in give(client, private, foreign).text
    assert "not a certificate" in give(client, private, private).text
    assert "larger than 100 KB" in give(client, private * 100, certificate).text
    assert not SigningKey.objects.exists()
