"""An officer who may not step an alert down asks the Director, who is rung."""

from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bulletins.model import Mode
from contacts.models import Staff
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.releases import withdraw
from logbook.log import record
from sop.locking import Refused, exclusive
from sop.models import Event
from sop.tracking import alarms, events

PURPOSE = "director_asked"
AGAIN_AFTER = timedelta(minutes=1)  # sooner than that, it is a second click


def may_step_down(person: Staff, event: Event) -> bool:
    """In a practice nobody is rung, so once the officer has asked, they play the Director's part."""
    return person.may_give_all_clear or (person.may_act and event.mode == Mode.PRACTICE and bool(event.asked_at))


def ask(event: Event, by: Staff) -> list[Staff]:
    """Ring the Director and the deputies, and return them."""
    with exclusive(event) as country:
        if not event.is_alerting:
            raise Refused(_("No alert is in force."))
        if event.mode in (Mode.DRILL, Mode.EXERCISE) and rehearsals_held():
            raise Refused(_("A real event is open, so no drill or exercise may send."))
        directors, now = [person for person in alarms.directors() if person != by], timezone.now()
        if event.asked_at and timedelta() <= now - event.asked_at < AGAIN_AFTER:
            return directors
        events.take(event, by)
        event.asked_at, event.chase_at = now, None
        event.save()
        record("event.director_asked", _("Asked the Director to step the alert down"), by=by, topic=event.topic)
        lead = _("The duty officer asks you to lower or end the tsunami alert. Open the console.")
        alarms.tell(event, directors, country, lead, purpose=PURPOSE)
    return directors


def answered(event: Event) -> None:
    """The caller saves the event."""
    if event.asked_at:
        event.asked_at = None
        withdraw(event.topic, purpose=PURPOSE)
