"""Made-up replies in the form of USGS's and EMSC's, and a local site that serves them."""

import json
from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

from django.utils import timezone

from hazard.models import Feed
from hazard.quakes import polling

LEEWARD = (15.0, -60.5)  # where the sample bulletins' earthquake is, 230 km from Bridgetown
NEARBY = (13.3, -59.2)


def ago(minutes):
    return timezone.now() - timedelta(minutes=minutes)


def usgs(magnitude, origin, where=LEEWARD, depth=20, name="us1", **more):
    said = {
        "mag": magnitude,
        "place": "east of Martinique",
        "time": origin.timestamp() * 1000,
        "updated": timezone.now().timestamp() * 1000,
        "ids": f",{name},",
        "types": ",origin,",
        "tsunami": 0,
        "type": "earthquake",
    }
    point = {"type": "Point", "coordinates": [where[1], where[0], depth]}
    return {"type": "Feature", "id": name, "properties": said | more, "geometry": point}


def emsc(magnitude, origin, where=LEEWARD, depth=20, name="20270304_0000001"):
    said = {"unid": name, "time": origin.isoformat(), "mag": magnitude, "flynn_region": "MARTINIQUE REGION"}
    point = {"type": "Point", "coordinates": [where[1], where[0], -depth]}
    return {"type": "Feature", "id": name, "properties": said, "geometry": point}


def listing(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


class Services:
    def __init__(self, server):
        self.server, self.by_id, self.reply = server, {}, (200, listing())
        server.faults["*"] = self._answer
        for service in ("usgs", "emsc"):
            Feed.objects.create(service=service, is_on=True, address=server.url)

    def _answer(self, request):
        wanted = parse_qs(urlsplit(request.path).query).get("eventid")
        request.answer(*(self.by_id.get(wanted[0], (500,)) if wanted else self.reply))

    def answers(self, service, *reply):
        """Poll one service, and give its fault."""
        self.reply = reply
        Feed.objects.update(due_at=timezone.now())
        {"usgs": polling.poll_usgs, "emsc": polling.poll_emsc}[service]()
        return Feed.objects.get(pk=service).fault

    def usgs(self, *features):
        assert not self.answers("usgs", 200, listing(*features))

    def emsc(self, *features):
        assert not self.answers("emsc", 200, listing(*features))
