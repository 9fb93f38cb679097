"""Where what is in force and the verdict differ, said outright."""

from django.utils.translation import gettext as _

from bulletins.model import Threat
from contacts.levels import level_values
from contacts.models import Country
from sop.deciding.recommendation import situation
from sop.models import ENDED, Event
from sop.rules import recommendation as rules
from sop.rules.position import Change, PublicLevel


def of(event: Event, country: Country) -> str:
    if not event.is_open or event.old:
        return ""
    values = {"country": country.name, **level_values(country, event.public_level)}
    if event.threat != Threat.THREATENED:
        still = _(
            "%(Alert)s is still in force, though the verdict has changed. It stands until it is lowered or ended."
        )
        is_contrary = event.threat in (Threat.NOT_THREATENED, Threat.PASSED)
        return still % values if event.is_alerting and is_contrary else ""
    if event.state in ENDED:
        return _("The alert has been ended, though the last verdict was a threat.")
    if not event.is_alerting:
        return _("%(country)s is threatened, and no alert is in force for this event.") % values
    now = situation(event, country)
    advised = rules.recommend(now)
    change = Change(advised, now.position) if advised else None
    if change and change.lowered:  # first, since a step down can spread its lower level to more zones
        return _("The forecast calls for less than is in force. The alert stands until it is lowered or ended.")
    if change and change.raised and change.after.top(change.raised) >= PublicLevel.ADVISORY:
        return _("The forecast calls for more than is in force.")
    return ""
