"""Reading CAP as a receiver does: from the feed, with each message checked for structure on the way."""

import re
from pathlib import Path
from urllib.parse import urlsplit

from django.test import Client
from lxml import etree

from publish import memory
from sop.receiving.intake import receive_rehearsal
from tests.sop.helpers import arrive, confirm, text

FEED, EXERCISE_FEED = "/cap/feed.xml", "/cap/exercises/feed.xml"
ATOM = "{http://www.w3.org/2005/Atom}"
SCHEMA = Path(__file__).resolve().parents[3] / "shared/bulletins/feeds/CAP-v1.2.xsd"

TIME = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d-00:00"
CHILDREN = {
    "alert": "identifier sender sent status msgType scope (note )?(references )?incidents (info )+",
    "info": "language category event responseType urgency severity certainty effective (onset )?expires senderName "
    "headline description instruction (web )?(parameter )*(area )+",
    "area": "areaDesc ((polygon )+(geocode )*|(geocode )+)",
    "parameter": "valueName value ",
    "geocode": "valueName value ",
}
VALUES = {
    "identifier": r"[^\s,<&]+",
    "sender": r"[^\s,<&]+",
    "status": "Actual|Exercise",
    "msgType": "Alert|Update|Cancel",
    "references": rf"([^\s,]+,[^\s,]+,{TIME}( |$))+",
    "responseType": "Evacuate|Avoid|Prepare|Monitor|AllClear|None",
    "urgency": "Immediate|Expected|Future|Past|Unknown",
    "severity": "Extreme|Severe|Minor",
    "certainty": "Observed|Likely|Possible|Unlikely|Unknown",
    "headline": ".{1,160}",
    "polygon": r"(-?[\d.]+,-?[\d.]+)( -?[\d.]+,-?[\d.]+){2,} \1",
} | dict.fromkeys(("sent", "effective", "onset", "expires"), TIME)


class Cap:
    def __init__(self, xml):
        self.xml = xml if isinstance(xml, bytes) else xml.encode()
        self.root = etree.fromstring(self.xml)
        for element in self.root.iter():
            name = etree.QName(element)
            assert name.namespace == "urn:oasis:names:tc:emergency:cap:1.2"
            children = "".join(f"{etree.QName(child).localname} " for child in element)
            assert re.fullmatch(CHILDREN.get(name.localname, ""), children), children
            assert re.fullmatch(VALUES.get(name.localname, "(?s:.+)"), element.text), (name, element.text)
        assert (self["msgType"] == "Alert") == (self["references"] is None)
        assert self["expires"] > max(self["sent"], self["onset"] or "")
        assert all(onset >= self["sent"] for onset in self.all("onset"))

    def __getitem__(self, name):
        return next(iter(self.all(name)), None)

    def all(self, name):
        return [element.text for element in self.root.iter(f"{{*}}{name}")]

    @property
    def reference(self):
        return f"{self['sender']},{self['identifier']},{self['sent']}"


def published(path=FEED):
    """The feed's messages, oldest first."""
    memory.held.forget()
    feed = etree.fromstring(Client().get(path).content)
    links = feed.findall(f"{ATOM}entry/{ATOM}link[@type='application/cap+xml']")
    return [Cap(Client().get(urlsplit(link.get("href")).path).content) for link in reversed(links)]


def status_page(path="/status/"):
    memory.held.forget()
    response = Client().get(path)
    assert response.status_code == 200
    return response.text


def now_json():
    memory.held.forget()
    return Client().get("/status/now.json").json()


def decided(event, action, by, **options):
    return confirm(event, action, by, reason="A private reason", **options)


def warned(by, action="evacuate_all", sample="threat", **options):
    event = arrive(sample)
    decided(event, action, by, **options)
    return event


def rehearsal(mode):
    [receipt] = receive_rehearsal(text("threat").encode(), mode=mode, scope=mode)
    return receipt.bulletin.event
