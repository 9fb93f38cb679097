"""Which templates the country needs, making them, and watching their approval."""

import secrets
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from contacts import languages
from contacts.models import Contact, Country, Staff
from dispatch import config
from dispatch.channels.base import SendError
from dispatch.chasing.acknowledgements import one_line
from dispatch.models import ChannelSettings, WhatsAppSettings, WhatsAppTemplate
from dispatch.whatsapp import content_api, wording
from logbook.log import record

Kind, State = WhatsAppTemplate.Kind, WhatsAppTemplate.State

EVERY = timedelta(minutes=10)
_STATES = {
    "received": State.PENDING,
    **{word: State(word) for word in ("unsubmitted", "pending", "approved", "rejected", "paused", "disabled")},
}


@dataclass(frozen=True)
class Slot:
    """A template that the country needs, and the one that it has."""

    kind: str
    language: str
    template: WhatsAppTemplate | None

    def __str__(self) -> str:
        return f"{Kind(self.kind).label}, {languages.names().get(self.language, self.language)}"

    @property
    def key(self) -> str:
        return f"{self.kind}_{self.language}".replace("-", "_")

    @property
    def wording(self) -> wording.Wording:
        return wording.supplied(self.kind, self.language)

    @property
    def is_approved(self) -> bool:
        return bool(self.template and self.template.state == State.APPROVED)

    @property
    def state(self) -> object:
        return self.template.get_state_display() if self.template else _("Not made yet")

    @property
    def wants_making(self) -> bool:
        return self.template is None or self.template.state in (State.MISSING, State.UNSUBMITTED)


def agreed() -> QuerySet[Contact]:
    """The partners who have agreed to WhatsApp."""
    return Contact.objects.active().exclude(whatsapp="")


def languages_in_use() -> list[str]:
    theirs = agreed().exclude(language="").values_list("language", flat=True)
    known = languages.names()
    return [code for code in dict.fromkeys([*Country.current().languages, *theirs]) if code in known] or ["en"]


def slots() -> list[Slot]:
    """A template for a language that is no longer in use stays listed, as a message can still fall back to it."""
    held = {(template.kind, template.language): template for template in WhatsAppTemplate.objects.all()}
    needed = [(kind, language) for language in languages_in_use() for kind in Kind.values]
    return [Slot(*key, held.get(key)) for key in dict.fromkeys([*needed, *held])]


@transaction.atomic
def assign(slot: Slot, sid: str, by: Staff) -> WhatsAppTemplate | None:
    """Use this template from now on, or none. It sends nothing until it has been checked."""
    WhatsAppTemplate.objects.filter(kind=slot.kind, language=slot.language).delete()
    summary = _("Changed a WhatsApp template: %(template)s.") % {"template": slot}
    record("whatsapp.template_changed", summary, by=by, kind=slot.kind, language=slot.language, sid=sid)
    return WhatsAppTemplate.objects.create(kind=slot.kind, language=slot.language, sid=sid) if sid else None


def make(slot: Slot, by: Staff) -> None:
    """Create it and submit it, or raise `SendError`. One that was created before a failure is only submitted."""
    in_force, template = config.current(), slot.template
    name = f"twfp_{slot.key}_{secrets.token_hex(3)}"  # WhatsApp refuses a name that it has seen before
    if template is None or template.state == State.MISSING:
        template = assign(slot, content_api.create(in_force, name, slot.wording), by)
    assert template is not None
    try:
        content_api.submit(in_force, template.sid, name)
        record("whatsapp.submitted", _("Submitted a WhatsApp template: %(template)s.") % {"template": slot}, by=by)
    finally:
        check(in_force, template)


def check_when_due() -> None:
    in_force, now = config.current(), timezone.now()
    if not (WhatsAppSettings.current().is_on and config.has_twilio(in_force)):
        return
    due = WhatsAppTemplate.objects.filter(~Q(asked_at__range=(now - EVERY, now)) | Q(asked_at=None))
    for template in due:
        if due.filter(pk=template.pk, asked_at=template.asked_at).update(asked_at=now):  # or another worker has it
            check(in_force, template)


def check_all() -> str:
    """Ask now. Returns the error that ended it, if any: with Twilio away, each would wait for its own timeout."""
    in_force = config.current()
    return next(filter(None, (check(in_force, template) for template in WhatsAppTemplate.objects.all())), "")


def check(in_force: ChannelSettings, template: WhatsAppTemplate) -> str:
    """Returns why there was no answer, if so. The last answer then stands."""
    row = WhatsAppTemplate.objects.filter(pk=template.pk, sid=template.sid)
    with translation.override(config.desk_language()):
        try:
            state, reason, variables = _ask(in_force, template)
        except SendError as error:
            row.update(asked_at=timezone.now(), error=str(error))
            return str(error)
        now, reason = timezone.now(), one_line(reason, 300)
        with transaction.atomic():
            is_news = row.exclude(state=state).update(state=state)
            row.update(reason=reason, variables=variables, asked_at=now, answered_at=now, error="")
            if is_news:
                words = {"template": Slot(template.kind, template.language, None), "state": state.label}
                summary = _("WhatsApp template (%(template)s): %(state)s.") % words
                record("whatsapp.template_checked", f"{summary} {reason}".strip(), sid=template.sid, state=state.value)
    return ""


def _ask(in_force: ChannelSettings, template: WhatsAppTemplate) -> tuple[WhatsAppTemplate.State, str, list[str]]:
    try:
        types = content_api.types_of(in_force, template.sid)
    except SendError as error:
        if error.code not in content_api.NOT_FOUND:
            raise
        return State.MISSING, "", []
    if flaw := wording.flaw(template.kind, template.language, types):
        return State.UNFIT, flaw, []
    word, reason = content_api.approval_of(in_force, template.sid)
    # A word that we do not know is no approval, and is shown as it came.
    return _STATES.get(word, State.PENDING), reason if word in _STATES else word, wording.variables_of(types)
