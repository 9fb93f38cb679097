"""Everything that a situation report rests on. It is read once, so that each language says the same."""

import hashlib
from dataclasses import dataclass

from django.db.models import Count

from bulletins.model import Kind
from contacts.models import Country
from dispatch.console import partner_reports
from dispatch.models import Notification, PartnerReport
from hazard.gauges import sightings, watch
from hazard.gauges.traces import Trace
from hazard.models import Sighting
from reports.models import SituationParagraph
from reports.situation import basis
from sop.deciding.gauges import Gauge, latest_readings
from sop.models import Bulletin, Decision, Event
from sop.rules.verdict import Verdict, weigh
from sop.tracking import nation, verdicts
from sop.tracking.nation import Picture


@dataclass(frozen=True)
class Facts:
    event: Event
    country: Country
    topics: list[str]
    picture: Picture
    basis: str
    standing: list[Event]  # every real threat, this one included
    decisions: list[Decision]
    bulletins: list[Bulletin]
    from_centre: list[Bulletin]  # those that may be quoted as the centre's word
    traces: list[Trace]
    readings: list[Gauge]
    sightings: list[Sighting]
    reports: list[PartnerReport]  # those that still hold, newest first
    told: int  # partners, of the last decision that told any
    acknowledged: int
    paragraph: SituationParagraph | None

    @property
    def centre(self) -> Verdict:
        return weigh(None, [row.report for row in self.from_centre])


def load(event: Event, country: Country) -> Facts:
    rests_on = basis_of(event, country)  # first, so that a decision made during the reading shows as a change
    picture, bulletins = picture_of(event, country), verdicts.in_order(event.bulletins.all())
    read = [row for row in bulletins if row.kind != Kind.UNREADABLE and not row.classified_by_id]
    from_centre = [row for row in read if row.trusted and not row.ahead]
    topics = [event.topic, *event.joined_topics()]
    decisions = list(event.decisions.defer("areas"))
    release = next((each.release_id for each in reversed(decisions) if each.release_id), None)
    told = Notification.objects.filter(release=release).exclude(contact=None)
    held = [report for reports in partner_reports.standing(topics).values() for report in reports]
    return Facts(
        event=event,
        country=country,
        topics=topics,
        picture=picture,
        basis=rests_on,
        standing=list(Event.objects.standing()),
        decisions=decisions,
        bulletins=bulletins,
        from_centre=from_centre,
        traces=watch.event_traces(event),
        readings=latest_readings(from_centre, country),
        sightings=[each for each in sightings.of(event) if not each.withdrawn_at],
        reports=sorted(held, key=lambda report: -report.pk),
        paragraph=SituationParagraph.objects.filter(event=event, basis=rests_on).select_related("by").first(),
        **told.aggregate(told=Count("pk"), acknowledged=Count("acknowledged_at")),
    )


def picture_of(event: Event, country: Country) -> Picture:
    """The status page's own picture. Only a rehearsal has another."""
    return nation.of_event(event, country) if event.is_rehearsal else nation.national(country)


def basis_of(event: Event, country: Country) -> str:
    return digest(basis.of(event, country))


def digest(text: str) -> str:
    return hashlib.blake2s(text.encode(), digest_size=16).hexdigest()


def surviving(event: Event) -> Event:
    """An event that was joined to another is reported with it."""
    return surviving(event.merged_into) if event.merged_into else event
