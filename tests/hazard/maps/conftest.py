import pytest

from contacts.models import VulnerableArea
from tests.hazard.maps.helpers import EAST, WEST
from tests.hazard.test_estimates import one_child_for_each_source, own_home  # noqa: F401


@pytest.fixture(autouse=True)
def _never_fresh(monkeypatch):
    monkeypatch.setattr("hazard.maps.catalogue.FRESH_SECONDS", 0)
    monkeypatch.setattr("sop.console.readings.SHARED_FOR", 0)


@pytest.fixture
def zones(country):
    outlines = {"West": [WEST], "East <b>": [EAST], "The cays": []}
    return {name: VulnerableArea.objects.create(name=name, outline=outline) for name, outline in outlines.items()}


@pytest.fixture
def layers(observer, signed_in):
    """layers(event) is each layer that has anything to show, as a browser gets it."""
    client = signed_in(observer)

    def poll(event=None):
        answer = client.get("/map/layers.json", {"showing": event.pk if event else ""}).json()
        return {key: each["layer"] for key, each in answer["layers"].items() if each["layer"]}

    return poll
