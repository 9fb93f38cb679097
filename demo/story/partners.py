"""The story's partners, who answer their phones and report back."""

from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from contacts.models import Country, VulnerableArea
from demo.phones import MISSED, RINGING, exchange
from demo.story.progress import Story
from demo.story.script import CUES, SILENT, Cue
from dispatch.chasing.reporting import report
from dispatch.models import Channel, Notification, PartnerReport
from sop.models import Action
from sop.rules.position import PublicLevel
from sop.tracking import positions

FIRST_ANSWER, BETWEEN_ANSWERS = timedelta(seconds=2), timedelta(seconds=0.6)
EVACUATIONS = (Action.EVACUATE_ALL, Action.EVACUATE_AREAS)


def _told(story: Story) -> QuerySet[Notification]:
    return Notification.objects.filter(release__topic=story.event.topic, release__to_staff=False)


def answer(story: Story) -> None:
    """One after another or, while the clock runs fast, as soon as the message is there."""
    waiting = _told(story).filter(acknowledged_at=None, withdrawn_at=None).exclude(sent_at=None)
    for told in waiting.select_related("release"):
        due = told.release.released_at + FIRST_ANSWER + BETWEEN_ANSWERS * told.position
        if story.playing or due <= timezone.now():
            with suppress(OSError):  # the demo is starting or stopping, and they will try again
                _answer(told)


def _answer(told: Notification) -> None:
    phones = exchange()
    placed = set(told.deliveries.filter(channel=Channel.VOICE).values_list("provider_id", flat=True))
    ringing = [call for call in phones.provider.calls() if call.sid in placed and call.status == RINGING]
    if told.organisation in SILENT and told.release.purpose in EVACUATIONS:
        if "mobile" not in told.reach:  # a mobile is left ringing, for the visitor to answer on the phones' page
            for call in ringing:
                phones.provider.report(call, MISSED)
    elif ringing:
        phones.pick_up(ringing[-1])
        phones.hang_up(ringing[-1], press="1")
    elif told.deliveries.filter(channel=Channel.SMS).exclude(sent_at=None).exists():
        phones.provider.post(settings.TWFP_PUBLIC_URL + told.path, {"name": told.name}, {})


def report_back(story: Story) -> None:
    """Each cue once, and only from a partner who has been told to evacuate."""
    if not story.is_evacuating:
        return
    ordered = _told(story).filter(release__purpose__in=EVACUATIONS).select_related("release")
    partners = {told.organisation: told for told in ordered.exclude(acknowledged_at=None)}
    reports = PartnerReport.objects.filter(topic=story.event.topic)
    made = set(reports.values_list("notification__organisation", "kind", "zone_name", "count"))
    for cue in CUES:
        told = partners.get(cue.organisation)
        if told and (cue.organisation, cue.kind, cue.zone, cue.count) not in made and _is_due(cue, story, told):
            _report(cue, story, told)


def _is_due(cue: Cue, story: Story, told: Notification) -> bool:
    now, playing = timezone.now(), story.playing
    if cue.scene is None:
        return now >= told.release.released_at + timedelta(seconds=cue.when)
    if playing and playing.scene == cue.scene:
        return now >= playing.since + (playing.until - playing.since) * cue.when
    return False


def _report(cue: Cue, story: Story, told: Notification) -> None:
    zone = VulnerableArea.objects.filter(name=cue.zone).first() if cue.zone else None
    if cue.zone and not (zone and positions.position_of(story.event).of(zone.pk) == PublicLevel.WARNING):
        return  # the visitor has removed that zone, or left it out of the order
    with Country.current().localised():
        report(told, cue.kind, zone=zone, count=cue.count, text=_(cue.text) if cue.text else "")
