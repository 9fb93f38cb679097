from lxml import html

from publish.models import PostChannel
from publish.posts import outbox, worker
from publish.statements import recording
from sop.telling.announcements import Addressees, announce


def listed(service, **fields):
    kind = type(service).__name__
    given = {"name": kind, "language": "en", "is_on": True, "seen": outbox.last_statement()} | fields
    return PostChannel.objects.create(address=service.address, service=kind, **given)


def work():
    """What a worker does, on this thread."""
    recording.record_new()
    outbox.queue_new()
    for post in filter(None, map(outbox.claim, outbox.owed())):
        worker.try_once(post)


def said(text, by):
    return announce(text, Addressees(public=True), by=by, key=text[:50], event=None, urgent=False)


def panel(client, address="/", name="posts"):
    found = html.fromstring(client.get(address).text or "<p></p>").xpath("descendant-or-self::*[@id=$name]", name=name)
    return " ".join(found[0].text_content().split()) if found else ""


def offered(client, address="/"):
    """The page behind the panel's link, or "" with no link."""
    links = html.fromstring(client.get(address).text).xpath("//*[@id='posts']//a/@href")
    return client.get(links[0]).text if links else ""
