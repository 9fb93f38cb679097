"""Issuing an event's CAP messages: on each decision, as a renewal before one expires, and again after a failure."""

import ipaddress
import logging
import secrets
from datetime import timedelta
from urllib.parse import urlsplit

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.country import in_main_language
from contacts.models import Country
from core.containment import each
from dispatch.config import public_url
from dispatch.releasing.holds import rehearsals_held
from logbook.log import record
from publish import cap, memory, pushing, signing, territory
from publish.models import ENDINGS, CapMessage, CapStatus, Kind, SigningKey
from sop.locking import exclusive
from sop.models import Action, Decision, Event, State
from sop.telling import other_threats

logger = logging.getLogger(__name__)

LIFE = timedelta(hours=2)  # from the first wave, or from the message if that is later
RENEW_AHEAD = timedelta(minutes=30)
RETRY_ENDINGS_FOR = timedelta(days=1)

_PUBLISHED = Q(zones__isnull=False) | Q(action=Action.DRILL)
_MODES = (Mode.LIVE, Mode.EXERCISE, Mode.DRILL)


def on_decision(decision: Decision) -> None:
    """Runs in the decision's transaction. Whatever fails here, the warning goes out and `sweep` tries again."""
    event = decision.event
    if (decision.zones is None and decision.action != Action.DRILL) or event.mode not in _MODES:
        return
    memory.forget_on_commit()
    try:
        with transaction.atomic():
            pushing.attach(_issue(decision, Country.current()))
    except Exception as error:
        logger.exception("The CAP message of decision %s could not be written", decision.pk)
        with in_main_language():
            summary = _("The CAP message could not be written, and will be tried again.")
        record("cap.failed", summary, topic=event.topic, decision=decision.pk, error=type(error).__name__)


def on_closing(event: Event, by: object) -> None:
    """A drill or an exercise can be closed with its alert still in force, so issue a Cancel for it."""
    memory.forget_on_commit()
    last = event.cap_messages.defer("xml").last()
    if event.is_rehearsal and last and last.kind not in ENDINGS:
        _issue(last.decision, Country.current(), Kind.CANCEL)


def unpublished() -> QuerySet[Decision]:
    """Each event's newest public decision, if it has no CAP message. Older decisions are superseded and get none."""
    later = Decision.objects.filter(_PUBLISHED, event=OuterRef("event"), pk__gt=OuterRef("pk"))
    current = Q(event__in=Event.objects.in_force()) | Q(at__gt=timezone.now() - RETRY_ENDINGS_FOR)
    return without_message().filter(_may_publish(), current, ~Exists(later), event__merged_into=None)


def without_message() -> QuerySet[Decision]:
    return Decision.objects.filter(_PUBLISHED, cap_messages=None, withheld=None)


def due_for_renewal() -> QuerySet[CapMessage]:
    return CapMessage.objects.filter(_may_publish(), renew_at__lte=timezone.now(), event__in=Event.objects.in_force())


def outdated() -> QuerySet[CapMessage]:
    """Messages still in date that say another threat stands, when none does."""
    naming = CapMessage.objects.filter(names_threat=True, expires__gt=timezone.now(), event__merged_into=None)
    return naming.exclude(Exists(Event.objects.threats().exclude(pk=OuterRef("event"))))


def sweep() -> None:
    """Every worker runs it. What is due is read again under the events' lock, so only one of them acts."""
    due = {pk for rows in (unpublished(), due_for_renewal(), outdated()) for pk in rows.values_list("event", flat=True)}
    each(Event.objects.filter(pk__in=due), _catch_up)


def prepare() -> None:
    """Work out the country's outline, and load the key, while no warning is waiting for them."""
    for code in Country.objects.values_list("code", flat=True):
        territory.outline(code)
    signing.prepare()


def _may_publish() -> Q:
    live = Q(event__mode=Mode.LIVE)
    return live if rehearsals_held() else live | (Q(event__mode__in=_MODES) & ~Q(event__state=State.CLOSED))


def _catch_up(event: Event) -> None:
    with exclusive(event) as country:
        if decision := unpublished().filter(event=event).first():
            pushing.push_late(_issue(decision, country), country)
        elif standing := due_for_renewal().filter(event=event).first():
            pushing.push_renewal(_issue(standing.decision, country, Kind.RENEWAL), country)
        elif old := outdated().filter(event=event).first():
            if event.in_force or not Event.objects.threats().filter(pk=event.pk).exists():
                _issue(old.decision, country, Kind.RENEWAL if event.in_force else None, corrects=old)
            event.cap_messages.filter(pk=old.pk).update(names_threat=False)


def _issue(
    decision: Decision, country: Country, kind: Kind | None = None, corrects: CapMessage | None = None
) -> CapMessage:
    """Store the event's next message. Call it inside `exclusive`."""
    event, address, chain = decision.event, public_url(), _chain(decision.event)
    chain = chain or list(filter(None, [corrects]))
    if kind is None and decision.is_ending:
        kind = Kind.ALL_CLEAR if decision.action == Action.ALL_CLEAR else Kind.CANCEL
    kind = kind or (Kind.UPDATE if chain else Kind.ALERT)
    # Receivers order an event's messages by this time, so a clock that is set back must not reverse it.
    sent = max(
        [
            timezone.now().replace(microsecond=0),
            *event.cap_messages.values_list("sent", flat=True),
            *(old.sent for old in chain),
        ]
    )
    stands = kind not in ENDINGS and decision.zones is not None and decision.in_doubt
    expires = max(sent, decision.first_arrival or sent) + LIFE if stands else sent + LIFE
    message = CapMessage(
        event=event,
        decision=decision,
        previous=next((old for old in reversed(chain) if old.event_id == event.pk), None),
        kind=kind,
        status=CapStatus.ACTUAL if event.mode == Mode.LIVE else CapStatus.EXERCISE,
        # The random part keeps a restored database from using an identifier again.
        identifier=f"{country.code}-{sent:%Y%m%dT%H%M%S}-{secrets.token_hex(4)}",
        sender=chain[0].sender if chain else _sender(address, country),
        sent=sent,
        expires=expires,
        names_threat=bool(other_threats.besides(event)),
        renew_at=expires - RENEW_AHEAD if stands else None,
    )
    with country.localised(country.language):
        message.headline = cap.words_of(message, country).headline
    message.xml = _with_signature(cap.document(message, chain, country, address), event)
    event.cap_messages.exclude(renew_at=None).update(renew_at=None)
    event.cap_messages.filter(names_threat=True).update(names_threat=False)
    message.save()
    summary = _("CAP message published: %(kind)s.") % {"kind": message.get_kind_display()}
    record("cap.published", summary, topic=event.topic, identifier=message.identifier, kind=str(kind))
    memory.forget_on_commit()
    return message


def _with_signature(xml: str, event: Event) -> str:
    key = SigningKey.objects.first()
    if key is None:
        return xml
    try:
        xml, failure = signing.signed(xml, key), ""
    except Exception as error:  # an unsigned warning is far better than none
        logger.exception("A CAP message could not be signed")
        failure = str(error)[:200] or type(error).__name__
        record("cap.unsigned", _("The CAP message went out unsigned."), topic=event.topic, error=failure)
    SigningKey.objects.exclude(failure=failure).update(failure=failure)
    return xml


def _chain(event: Event) -> list[CapMessage]:
    """The messages since the last ending: the event's own, and those of events that were joined to it."""
    joined = {gone.pk: gone.closed_at or timezone.now() for gone in event.joined()}
    chain: list[CapMessage] = []
    for message in CapMessage.objects.filter(event__in=[event.pk, *joined]).defer("xml"):
        chain.append(message)
        if message.kind in ENDINGS:
            ended = {
                message.event_id,
                *(pk for pk, at in joined.items() if message.event_id == event.pk and at <= message.decision.at),
            }
            chain = [old for old in chain if old.event_id not in ended]
    return chain


def _sender(address: str, country: Country) -> str:
    """CAP requires a globally unique sender, so use the public domain name if there is one."""
    host = urlsplit(address).hostname or ""
    try:
        ipaddress.ip_address(host)
    except ValueError:
        if "." in host:
            return host
    return f"twfp-{country.code.lower()}"
