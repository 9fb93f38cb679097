"""This year's handbook messages, as an exercise's timeline."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.assessment import assess
from bulletins.model import Bulletin, Kind
from bulletins.reader import read
from bulletins.territories import distance_km
from bulletins.writer import mark_as_exercise
from contacts.models import Country, Staff
from drills import timeline
from drills.journal import locked, log
from drills.models import OUTSIDE, Cue, Drill
from sop.locking import Refused
from sop.receiving.matching import SAME_PLACE_KM

MOST_MESSAGES = 100
MOST_CHARS = 60_000  # in one message, which is read with the events' lock held when it is released
LONGEST = timedelta(hours=48)
SAME_ORIGIN = timedelta(minutes=10)
HOUR = timedelta(hours=1)

Found = list[tuple[str, Bulletin]]  # each with the name of its file


def upload(drill: Drill, files: Iterable[tuple[str, bytes]], *, by: Staff) -> int:
    """Replace the exercise's bulletins with these, and return how many. If any file is bad, nothing changes."""
    found = _read_all(files, Country.current())
    origin = _origin(found)
    in_time = _in_time([bulletin for _name, bulletin in found], origin)
    marked = [(offset, bulletin, mark_as_exercise(bulletin.text)) for offset, bulletin in in_time]  # slow, so no lock
    with locked(drill) as country:
        if not drill.is_scheduled or not drill.scenario:
            raise Refused(gettext_lazy("Messages can be uploaded only to an exercise that has not started."))
        drill.scenario, drill.our_minutes, drill.our_height_m = OUTSIDE, None, None
        drill.save()
        drill.cues.exclude(kind=Cue.Kind.INJECT, number=None).delete()
        Cue.objects.bulk_create(
            Cue(
                drill=drill,
                kind=Cue.Kind.UPLOAD,
                offset=offset,
                title=timeline.title(bulletin.kind, bulletin.number),
                text=text,
                written_origin=origin,
            )
            for offset, bulletin, text in marked
        )
        timeline.lay_out(drill, country)
        log(drill, "uploaded", _("Uploaded the messages of “%(title)s”") % {"title": drill.title}, by, count=len(found))
    return len(found)


def _read_all(files: Iterable[tuple[str, bytes]], country: Country) -> Found:
    found: dict[str, tuple[str, Bulletin]] = {}
    errors, tests = [], []
    for name, data in files:
        for bulletin in read(data):
            assessment = assess(bulletin, country.territory)
            if bulletin.kind is Kind.UNREADABLE:
                cause = " ".join(_(remark.template) % remark.values for remark in bulletin.warnings)
                errors.append(_("%(file)s is no tsunami bulletin. %(cause)s") % {"file": name, "cause": cause})
            elif len(bulletin.text) > MOST_CHARS:
                errors.append(_("%(file)s holds a message that is too long for an exercise.") % {"file": name})
            elif not assessment.sop:
                errors.append(_("%(file)s holds a bulletin for other coasts than ours.") % {"file": name})
            elif bulletin.kind is Kind.TEST:
                tests.append(name)  # a handbook's set opens with the dummy, which is no part of the script
            else:
                found.setdefault(bulletin.fingerprint, (name, bulletin))
    if not found and not errors:
        errors = [_("%(file)s is a dummy or a test, with no earthquake in it.") % {"file": name} for name in tests]
    if len(found) > MOST_MESSAGES:
        errors.append(_("The files hold more than %(most)d messages.") % {"most": MOST_MESSAGES})
    if errors or not found:
        raise ValidationError(list(dict.fromkeys(errors)) or _("Choose at least one file."))
    return list(found.values())


def _origin(found: Found) -> datetime:
    """The origin time on which most of the messages agree. They must all be about one earthquake."""
    quakes = [(name, one.earthquake) for name, one in found if one.earthquake and one.earthquake.origin]
    if not quakes:
        raise ValidationError(_("%(file)s gives no origin time to count from.") % {"file": found[0][0]})
    usual = Counter((quake.origin, quake.latitude, quake.longitude) for _name, quake in quakes)
    origin, latitude, longitude = usual.most_common(1)[0][0]
    assert origin
    strays = []
    for name, quake in quakes:
        far = False
        if latitude and longitude and quake.latitude and quake.longitude:
            far = distance_km(latitude, longitude, quake.latitude, quake.longitude) > SAME_PLACE_KM
        if far or abs((quake.origin or origin) - origin) > SAME_ORIGIN:
            strays.append(_("%(file)s is about another earthquake than the rest.") % {"file": name})
    if strays:
        raise ValidationError(list(dict.fromkeys(strays)))
    return origin


def _in_time(bulletins: list[Bulletin], origin: datetime) -> Iterator[tuple[timedelta, Bulletin]]:
    """Handbooks have misprints, so a message with no plausible date is placed an hour after the one before it."""
    previous = None
    for bulletin in sorted(bulletins, key=lambda one: (one.kind is not Kind.INFORMATION, one.number or 10**6)):
        offset = bulletin.issued - origin if bulletin.issued else None
        if offset is None or not timedelta() <= offset <= LONGEST:
            offset = timedelta() if previous is None else previous + HOUR
        previous = offset
        yield offset, bulletin
