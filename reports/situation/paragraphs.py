"""The Director's paragraph."""

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from contacts.models import Staff
from logbook.log import record
from reports.models import SituationParagraph
from reports.situation.facts import basis_of
from sop.locking import Refused, exclusive
from sop.models import Event

LONGEST = 700
OVERTAKEN = gettext_lazy(
    "What is in force changed while you were writing. Read your paragraph again, and then save it."
)


def save(event: Event, text: str, basis: str, *, by: Staff) -> None:
    """`basis` is of what was in force when the Director began. An empty text removes the paragraph."""
    with exclusive() as country:
        stored = SituationParagraph.objects.filter(event=event)
        if not text:
            if stored.delete()[0]:
                record("situation.paragraph", _("Removed the situation report's paragraph."), by=by, topic=event.topic)
        elif basis != basis_of(event, country):
            raise Refused(OVERTAKEN)
        elif not stored.filter(text=text, basis=basis).exists():
            values = {"text": text, "basis": basis, "by": by, "at": timezone.now()}
            SituationParagraph.objects.update_or_create(event=event, defaults=values)
            summary = _("Wrote the situation report's paragraph: %(text)s") % {"text": text}
            record("situation.paragraph", summary, by=by, topic=event.topic)
