"""The one message by which each partner is shown and called."""

from collections.abc import Sequence

from django.db.models import BigIntegerField, Case, F, Max, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce

from dispatch.models import Asks, Notification, Release
from dispatch.releasing.later_messages import OWN_WORDS

AWAITED = Q(acknowledged_at=None, withdrawn_at=None)
TO_REACH = AWAITED & (Q(failed=True) | Q(by_hand_at__isnull=False))  # `Notification.needs_officer`, as a query
_ABOVE_ANY_ID = 10**12


def releases_of(topic: str) -> QuerySet[Release]:
    """What went to partners, newest first."""
    return Release.objects.filter(topic=topic, to_staff=False).defer("payload", "ladder").order_by("-pk")


def latest_messages(releases: Sequence[Release]) -> QuerySet[Notification]:
    """Each partner's newest notification among `releases_of` a topic.

    An urgent one that still awaits an answer comes before it, so that a word from the officer cannot hide an order.
    One that was only for machines counts only where it failed.
    """
    to_people = [release.pk for release in releases if not release.webhooks_only]
    to_machines = [release.pk for release in releases if release.webhooks_only]
    rows = Notification.objects.filter(Q(release__in=to_people) | (Q(release__in=to_machines) & TO_REACH))
    if len(releases) < 2:
        return rows
    pressing = _pressing(releases)
    orders, *lesser = ([release.pk for release in pressing if release.asks == asks] for asks in Asks)
    first_to_last = [
        TO_REACH & Q(release__in=orders),
        Q(release__in=to_machines),
        *(AWAITED & Q(release__in=ids) for ids in (orders, *lesser)),
    ]
    weight = Case(
        *(When(test, then=Value((len(first_to_last) - at) * _ABOVE_ANY_ID)) for at, test in enumerate(first_to_last)),
        default=Value(0),
        output_field=BigIntegerField(),
    )
    # The database chooses, since reading thousands of rows during a fan-out would hold up the texts.
    by_partner = rows.order_by().values(partner=Coalesce("contact", -F("pk"), output_field=BigIntegerField()))
    chosen = by_partner.annotate(best=Max(weight + F("pk"), output_field=BigIntegerField()) % _ABOVE_ANY_ID)
    return Notification.objects.filter(pk__in=chosen.values("best"))


def _pressing(releases: Sequence[Release]) -> list[Release]:
    """The urgent releases, less any that a later one of the same purpose has brought up to date."""
    later: set[str] = set()
    pressing = []
    for release in releases:
        repeated = not release.supersedes and release.purpose != OWN_WORDS and release.purpose in later
        if release.urgent and not release.webhooks_only and not repeated:
            pressing.append(release)
        later.add(release.purpose)
    return pressing
