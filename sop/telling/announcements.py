"""A message by itself, in the officer's own words, to chosen partners, the staff or the public."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bulletins.model import Mode
from contacts.models import Contact, Country, Staff
from dispatch.models import Asks
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.later_messages import OWN_WORDS
from dispatch.releasing.releases import Message, release
from dispatch.wording.marking import marked
from dispatch.wording.stand_ins import StandIn, stand_ins
from logbook.log import record
from sop.deciding.decisions import restate
from sop.locking import Refused, exclusive
from sop.models import Announcement, Event
from sop.rules.audience import EACH_AUTHORITY, Audience
from sop.telling import fitting
from sop.telling.audiences import audience_of, priority
from sop.tracking import positions

LONGEST = 500


@dataclass(frozen=True)
class Addressees:
    audiences: Collection[str] = ()
    group_ids: Collection[int] = ()
    partner_ids: Collection[int] = ()
    staff: bool = False
    public: bool = False  # the status page, and the media and cell providers who carry it

    def people(self, sender: Staff) -> list[Contact | Staff]:
        wanted = {*self.audiences, *((Audience.MEDIA, Audience.CELL) if self.public else ())}
        wanted.update(EACH_AUTHORITY if Audience.AUTHORITIES in wanted else ())
        active = Contact.objects.active()
        picked = active.filter(Q(pk__in=self.partner_ids) | Q(groups__in=self.group_ids)).values_list("pk", flat=True)
        ids = set(picked)
        partners = [one for one in active if one.pk in ids or audience_of(one.attachment, one.role) in wanted]
        staff = Staff.objects.filter(is_active=True).exclude(pk=sender.pk) if self.staff else ()
        return [*sorted(partners, key=priority), *staff]


def announce(
    text: str, to: Addressees, *, by: Staff, key: str, event: Event | None = None, urgent: bool = False
) -> Announcement:
    """Send it once for each `key`. It changes no level, and replaces no order."""
    with exclusive(*filter(None, [event])) as country:
        if known := Announcement.objects.filter(key=key).first():
            return known
        mode, people = event.mode if event else Mode.LIVE, to.people(by)
        if mode in (Mode.DRILL, Mode.EXERCISE) and rehearsals_held():
            raise Refused(gettext_lazy("A real event is open, so no drill or exercise may send."))
        check_addressed(people, to)
        if to.public:
            Announcement.objects.beside(event).update(shown=False)
        new = Announcement.objects.create(key=key, event=event, text=text, to_public=to.public, shown=to.public, by=by)
        _redraw(event)
        record(
            "message.sent", _("Sent a message: “%(text)s”") % {"text": text}, by=by, topic=new.topic, public=to.public
        )
        if people:
            new.release = release(
                key=f"message:{key}",
                topic=new.topic,
                mode=mode,
                purpose=OWN_WORDS,
                title=_("Message from the duty officer"),
                messages=messages_to(people, text, country, mode),
                by=by,
                urgent=urgent,
                supersedes=False,
                asks=Asks.NOTHING,
            )
            new.save()
        if to.public and event and event.in_force:
            restate(event, country, positions.position_of(event), by=by, message=text)
    return new


def check_addressed(people: list[Contact | Staff], to: Addressees) -> None:
    if not people and not to.public:
        raise Refused(gettext_lazy("Nobody would get this message. Choose who it is for."))


def messages_to(people: list[Contact | Staff], text: str, country: Country, mode: str) -> list[Message]:
    room = fitting.room()

    def say(language: str) -> tuple[str, str]:
        with country.localised(language):
            short = marked(_("Tsunami duty officer: %(text)s") % {"text": text}, mode, language)
            return fitting.cut_to_fit(short, room), text

    @cache
    def worded(language: str) -> tuple[str, str, dict[str, StandIn]]:
        short = say(language)[0]
        with country.localised(language):
            return short, _("Message from the duty officer"), stand_ins(language, mode, short, say)

    return [
        Message(person, short, text, language, headline=headline, stand_ins=others)
        for person, language in zip(people, map(country.language_of, people), strict=True)
        for short, headline, others in [worded(language)]
    ]


def take_down(announcement: Announcement, by: Staff) -> None:
    with exclusive():
        if Announcement.objects.filter(pk=announcement.pk, shown=True).update(shown=False):
            _redraw(Event.objects.filter(pk=announcement.event_id or 0).first())
            summary = _("Took a message off the status page: “%(text)s”") % {"text": announcement.text}
            record("message.taken_down", summary, by=by, topic=announcement.topic, message=announcement.pk)


def _redraw(event: Event | None) -> None:
    if event:
        event.save()  # which gives it a new version, so that its consoles draw it again
