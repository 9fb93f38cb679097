import html
import itertools
from datetime import timedelta

import pytest
from django.utils import timezone
from django.utils.html import strip_tags

from contacts.models import Contact
from dispatch.chasing import ladder
from dispatch.console import board
from dispatch.models import ChannelSettings
from dispatch.releasing.releases import Message, release
from dispatch.sending import outbox
from tests.dispatch.fixtures import twilio  # noqa: F401
from tests.dispatch.servers import MailServer, Web

TOPIC = "event:1"
SHORT = "Evacuate all coasts now."
FULL = "A tsunami is expected. Move everyone inland and uphill."
_keys = itertools.count()


def warn(*recipients, short=SHORT, full=FULL, language="en", **options):
    messages = [Message(recipient, short, full, language, step="notify") for recipient in recipients]
    defaults = {"key": f"key-{next(_keys)}", "topic": TOPIC, "mode": "live", "purpose": "evacuate", "title": "Evacuate"}
    return release(messages=messages, **defaults | options)


def send(*recipients, **options):
    made = warn(*recipients, **options)
    outbox.send_due()
    return made


def crowd(count):
    return Contact.objects.bulk_create(
        Contact(attachment="A", organisation=f"Station {index}", mobile=f"+1246556{index:04}") for index in range(count)
    )


def statuses(made, channel=None):
    deliveries = [delivery for row in made.notifications.all() for delivery in row.deliveries.all()]
    return [delivery.status for delivery in deliveries if channel in (None, delivery.channel)]


def row(made, contact):
    return made.notifications.get(contact=contact)


def words(markup):
    """What a person reads on a page."""
    markup = markup if isinstance(markup, str) else markup.content.decode()
    return " ".join(html.unescape(strip_tags(markup)).split())


def on_board(topic=TOPIC):
    return words(board.render_board(topic, may_act=True, back="/"))


def in_detail(topic=TOPIC):
    """The newest release's own list, which has every try."""
    return words(board.render_newest(topic))


def enter(**fields):
    """As the Director does on the channels' pages."""
    ChannelSettings.objects.update_or_create(defaults=fields)


@pytest.fixture
def desk(officer, signed_in):
    return signed_in(officer)


@pytest.fixture
def web():
    with Web() as server:
        yield server


@pytest.fixture
def gateway(db):
    with Web() as server:
        address = server.url + "/cgi-bin/sendsms?password={password}&to={to}&text={text}"
        enter(gateway_url=address, gateway_password="pass & word")
        server.status = 202
        yield server


@pytest.fixture
def mail(db):
    with MailServer() as server:
        enter(smtp_host="127.0.0.1", smtp_port=server.port, smtp_security="none", smtp_from="twfp@example.org")
        enter(smtp_user=server.user, smtp_password=server.password)
        yield server


@pytest.fixture
def siren(country, web):
    return Contact.objects.create(
        attachment="C", organisation="Harbour siren", webhook_url=f"{web.url}/fire?key=k3y", webhook_secret="shared"
    )


@pytest.fixture
def police(country):
    return Contact.objects.create(
        attachment="A",
        organisation="Police Force",
        role="police",
        name="Dispatch",
        mobile="+12465550101",
        phone="+12465550102",
        extension="21",
        satellite="+881612345678",
        radio="VHF 12",
        deputy_name="Night desk",
        deputy_phone="+12465550103",
    )


@pytest.fixture
def fire(country):
    return Contact.objects.create(attachment="A", organisation="Fire Service", mobile="+12465550111")


@pytest.fixture
def later(time_machine):
    """later(seconds) moves the stopped clock on, and does what a worker's sweeps would then do."""
    time_machine.move_to(timezone.now(), tick=False)

    def move(seconds):
        time_machine.shift(timedelta(seconds=seconds))
        ladder.climb_due()
        outbox.send_due()

    return move
