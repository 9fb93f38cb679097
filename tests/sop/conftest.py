import pytest

from contacts.models import Contact, Country, VulnerableArea
from tests.dispatch.fixtures import twilio  # noqa: F401
from tests.sop.helpers import clock  # noqa: F401


@pytest.fixture
def desk(clock, officer, director, partners):  # noqa: F811
    """A country with its staff and partners, and a stopped clock."""


@pytest.fixture
def at_once(country):
    """No lead time, as in the protocol and in an upgraded installation."""
    country.lead_time = 0
    country.save()


@pytest.fixture
def areas(partners):
    """Two vulnerable areas, each with a siren of its own, in a list that is marked complete."""
    harbour, bay = (VulnerableArea.objects.create(name=name) for name in ("Harbour", "North Bay"))
    harbour.devices.add(partners["siren"])
    bay.devices.add(Contact.objects.create(attachment="C", organisation="Bay siren", mobile="+12465550150"))
    Country.objects.update(areas_complete=True)
    return harbour, bay
