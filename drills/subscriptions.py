"""Each person's secret address for the schedule."""

import secrets

from django.db import transaction
from django.utils.translation import gettext as _

from contacts.models import Staff
from drills.models import Subscription
from logbook.log import record


@transaction.atomic
def subscribe(person: Staff) -> Subscription:
    """The person's address, which is made if they have none."""
    subscription, is_new = Subscription.objects.get_or_create(person=person, defaults={"token": secrets.token_hex(20)})
    if is_new:
        record("calendar.subscribed", _("Made a calendar address"), by=person)
    return subscription


@transaction.atomic
def revoke(person: Staff, *, by: Staff | None) -> None:
    if Subscription.objects.filter(person=person).delete()[0]:
        record("calendar.revoked", _("Revoked the calendar address of %(name)s") % {"name": person}, by=by)


def end_when_switched_off(instance: Staff, **signal: object) -> None:
    if not instance.is_active:
        revoke(instance, by=None)
