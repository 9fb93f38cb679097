"""Keeping, finding and removing a subscription. Its `auth` key is the proof that it is the caller's own."""

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.cache import cache
from django.db.models import Max
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _

from contacts.models import Country
from dispatch.web_push import Refused, Subscription, checked
from publish.models import PushSubscriber
from publish.push import audience, limits
from sop.rules.position import REST
from sop.tracking import positions

_MANY_HOSTS = re.compile(r".*\.(push\.apple\.com|notify\.windows\.com)")


class Full(Exception):
    pass


def subscribe(given: Mapping[str, Any], country: Country) -> PushSubscriber:
    """Posting again replaces the choices."""
    subscription = checked(given)
    if not isinstance(drills := given.get("drills", False), bool):
        raise Refused(_("“drills” must be true or false."))
    choices = {
        "p256dh": subscription.p256dh,
        "zones": audience.packed(_zones(given.get("zones"), country)),
        "language": language_of(given, country),
        "drills": drills,
    }
    row = PushSubscriber(
        endpoint=subscription.endpoint, auth=subscription.auth, service=service_of(subscription.endpoint), **choices
    )
    if known := _own(subscription):
        if any(getattr(known, name) != value for name, value in choices.items()):
            with limits.writing():
                PushSubscriber.objects.filter(pk=known.pk).update(**choices)
    elif is_full():
        raise Full
    else:
        with limits.writing():
            PushSubscriber.objects.bulk_create([row], ignore_conflicts=True)  # a double tap posts twice
    return row


def find(given: Mapping[str, Any]) -> PushSubscriber | None:
    return _own(checked(given))


def remove(subscriber: PushSubscriber) -> None:
    with limits.writing():
        subscriber.delete()


def is_full() -> bool:
    """The highest id is far cheaper to read than the count, and is never less."""
    if (PushSubscriber.objects.aggregate(last=Max("pk"))["last"] or 0) < settings.TWFP_PUSH_MOST:
        return False
    if cache.get("push:full"):
        return True
    full = PushSubscriber.objects.count() >= settings.TWFP_PUSH_MOST
    cache.set("push:full", full, 5)
    return full


def service_of(endpoint: str) -> str:
    host = urlsplit(endpoint).netloc.removesuffix(":443")
    return shared[1] if (shared := _MANY_HOSTS.fullmatch(host)) else host


def language_of(given: Mapping[str, Any], country: Country) -> str:
    """A browser's "es-DO" is Spanish. One that the country does not use gives the country's own."""
    asked = given.get("language") or ""
    if not isinstance(asked, str):
        raise Refused(_("“language” must be a language's code."))
    codes = (asked.lower(), asked.lower().partition("-")[0])
    return next((code for code in codes if code in country.languages), country.language)


def _own(subscription: Subscription) -> PushSubscriber | None:
    known = PushSubscriber.objects.filter(endpoint=subscription.endpoint).first()
    if known and not constant_time_compare(known.auth, subscription.auth):
        raise Refused(_("This endpoint is subscribed with other keys."))
    return known


def _zones(asked: object, country: Country) -> set[int]:
    if asked is None or asked == []:
        return set()
    if not isinstance(asked, list) or not all(type(each) in (int, str) for each in asked):
        raise Refused(_("“zones” must be a list of zones' ids or names."))
    names, zones = positions.zone_names(), set()
    for each in dict.fromkeys(asked):
        found = {zone for zone, name in names.items() if name and name == each}
        found = found or {zone for zone in names if str(zone) == str(each)}
        if not found and each not in _names_of_rest(names, country):
            raise Refused(_("There is no zone “%(zone)s”.") % {"zone": str(each)[:100]})
        zones |= found or {REST}
    # Someone who chose the whole coast also means the zones that are drawn later.
    return set() if zones == names.keys() else zones


def _names_of_rest(names: Mapping[int, str], country: Country) -> set[str]:
    labels = set()
    for language in {*country.languages, settings.LANGUAGE_CODE}:
        with country.localised(language):
            labels.add(positions.label(REST, names))
    return labels
