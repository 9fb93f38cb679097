"""A local site that answers as the three gauge services do, up to the present minute."""

from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

import pytest
from django.utils import timezone

from bulletins.territories import distance_km
from hazard import arrivals
from hazard.gauges import polling, updating, watch
from hazard.models import Feed
from hazard.sea_level.model import minute_of
from tests.hazard.seas import sea
from tests.inbound.web_server import WebServer


class GaugeSite(WebServer):
    def __init__(self):
        super().__init__()
        self.seas = {}  # by a station's code: its sea, or a function that answers in the site's place
        self.codes = []  # as asked
        self.faults["*"] = self._answer

    def _answer(self, request):
        address = urlsplit(request.path)
        asked = {name: values[0] for name, values in parse_qs(address.query).items()}
        form = "ioc" if "code" in asked else "coops" if "station" in asked else "dart"
        code = asked.get("code") or asked.get("station") or address.path.split("/")[-1].removesuffix(".dart")
        self.codes.append(code)
        found = self.seas.get(code) or sea(after=900, deep=form == "dart")
        if callable(found):
            found(request)
        else:
            so_far = found.only(found.times <= minute_of(timezone.now()) - found.origin)
            request.answer(200, getattr(so_far, form)().encode())

    def switch_on(self, *services):
        for service in services:
            Feed.objects.create(service=service, is_on=True, address=self.url)


@pytest.fixture
def site():
    with GaugeSite() as server:
        yield server


@pytest.fixture
def rough_times(monkeypatch):
    """Arrivals at 10 km a minute, as the real field takes seconds."""

    def at(event, points):
        source = arrivals.on_grid(event)
        if source is None:
            return None
        spans = (timedelta(minutes=distance_km(source.latitude, source.longitude, *point) / 10) for point in points)
        return [arrivals.Window(source.origin + span, source.origin + span) for span in spans]

    monkeypatch.setattr(arrivals, "at", at)


def work():
    """One turn of each job."""
    updating.keep_current()
    for job in (polling.poll_ioc, polling.poll_coops, polling.poll_dart):
        job()
    updating.keep_current()


def shown(event, name):
    event.refresh_from_db()
    return next(trace for trace in watch.event_traces(event) if trace.station.name == name)
