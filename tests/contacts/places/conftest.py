import pytest

from contacts.models import SafePlace, VulnerableArea


def box(west, south, east, north):
    return [[[west, south], [east, south], [east, north], [west, north], [west, south]]]


@pytest.fixture
def holetown(country):
    return VulnerableArea.objects.create(name="Holetown", outline=box(-59.646, 13.168, -59.63, 13.205))


@pytest.fixture
def speightstown(country):
    return VulnerableArea.objects.create(name="Speightstown", outline=box(-59.652, 13.236, -59.636, 13.27))


@pytest.fixture
def park(holetown):
    words = {"name": "Hilltop <b>park</b>", "directions": "Walk uphill.", "translations": {"es": "Suba la cuesta."}}
    return SafePlace.objects.create(zone=holetown, kind="assembly", points=[[-59.622, 13.189]], **words)
