"""Keeping an event's source in step with the feeds, until the centre has spoken. No verdict is ever lowered here."""

from dataclasses import replace
from datetime import timedelta

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletins.model import Mode
from bulletins.territories import distance_km
from contacts.models import Country, Staff
from contacts.roster import duty_staff
from core.containment import each
from hazard.models import Earthquake
from hazard.quakes import matching, waking
from logbook.log import record
from sop.locking import exclusive
from sop.models import Event, Source
from sop.rules.earthquake import OTHER_MAGNITUDE, SAME_PLACE_KM, FirstProduct, Located
from sop.telling import earthquakes
from sop.tracking import alarms, verdicts

PURPOSE = "earthquake_revised"
FOLLOWED_FOR = timedelta(days=1)


def follow_all() -> None:
    recent = Event.objects.filter(mode=Mode.LIVE, merged_into=None, opened_at__gt=timezone.now() - FOLLOWED_FOR)
    # A closed one too, if it rested on a feed alone.
    followed = Q(source__in=(Source.FEED, Source.SMALL)) | Q(source=Source.FELT, closed_at=None)
    each(recent.filter(followed), follow)


def follow(event: Event) -> None:
    if _news_for(event):  # asked before the lock is taken
        with exclusive(event) as country:
            if news := _news_for(event):
                _take_in(event, news, country)


def _news_for(event: Event) -> Located | None:
    if verdicts.centre_has_spoken(event.bulletins.defer("text")):
        return None
    held, quake = event.located, matching.held_by(event)
    if event.source == Source.FELT and not (held and held.pinned):
        likeliest = matching.felt_at(event.opened_at)
        quake = likeliest if likeliest and _replaces(likeliest, quake, held) else quake
    news = replace(quake.located, pinned=bool(held and held.pinned)) if quake else None
    if news and held and event.source == Source.SMALL and not waking.is_untold(event):
        # The status page words the statement from these figures, so they stay as they were released.
        news = replace(held, product=news.product, deleted=news.deleted)
    return None if news == held else news


def _replaces(likeliest: Earthquake, quake: Earthquake | None, held: Located | None) -> bool:
    if quake and quake.is_credible:
        return matching.likelihood(likeliest) > matching.likelihood(quake)
    if held is None or held.feed:
        return True
    # The officer may know more than a feed that has only a foreshock so far.
    found = likeliest.located
    is_near = distance_km(held.latitude, held.longitude, found.latitude, found.longitude) <= SAME_PLACE_KM
    return found.threatens or (is_near and (held.magnitude or 0) - (found.magnitude or 0) < OTHER_MAGNITUDE)


def _take_in(event: Event, news: Located, country: Country) -> None:
    held = event.located
    if event.source == Source.SMALL and waking.is_untold(event):
        if news.product != FirstProduct.NONE and not news.deleted:
            waking.raise_doubt(event, news)
            return
        event.revision += 1  # its statement gives the figures. Any other confirmation must not be held up by them.
    set_source(event, news)
    if held and held.feed and not _will_wake(event) and (lead := _worth_telling(event, held, news)):
        record("earthquake.revised", lead, by=news.feed, topic=event.topic)
        alarms.tell(event, duty_staff(timezone.now()), country, lead, urgent=False, purpose=PURPOSE)


def _will_wake(event: Event) -> bool:
    quake = matching.held_by(event)
    is_pressing = quake and quake.located.threatens and quake.leading.urgent_until > timezone.now()
    return bool(quake and is_pressing and not quake.answered) and event not in Event.objects.standing()


def _worth_telling(event: Event, held: Located, news: Located) -> object:
    """In a routine text, which rings nobody."""
    if news.deleted != held.deleted and event.is_open:
        return _("The feed has deleted the earthquake.") if news.deleted else _("The earthquake is in the feed again.")
    if event.source == Source.SMALL:
        has_grown = held.product == FirstProduct.NONE != news.product
        return has_grown and _("REVISED UP: the earthquake no longer counts as small.")
    if news.threatens and not held.threatens:
        return _("REVISED UP: the earthquake meets the criteria for a threat.")
    if held.threatens and not news.threatens and event.is_open:
        return _("Revised: the earthquake no longer meets the criteria for a threat.")
    return ""


def set_source(event: Event, quake: Located, by: Staff | None = None) -> None:
    """Call it inside `exclusive`."""
    held, event.earthquake = event.located, quake.dump()
    if quake.threatens and not (held and held.threatens) and event.mode == Mode.LIVE and event.is_open:
        event.bulletin_due_at = event.bulletin_due_at or waking.bulletin_due_at(quake)
    event.save()
    summary = _("Source: %(place)s.") % {"place": earthquakes.name(quake)}
    record("earthquake.source", summary, by=by or quake.feed, topic=event.topic, earthquake=event.earthquake)
