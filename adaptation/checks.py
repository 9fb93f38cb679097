"""Asking each partner, now and then, to confirm their details by link."""

import secrets
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import BooleanField, Count, ExpressionWrapper, Max, Q, QuerySet
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from adaptation.models import DetailsRequest
from bulletins.model import Mode
from contacts import changes, directory
from contacts.models import Contact, Country, Staff
from dispatch import config
from dispatch.models import Channel
from dispatch.releasing.holds import rehearsals_held
from dispatch.releasing.releases import Message, release
from dispatch.wording.stand_ins import stand_ins
from sop.locking import exclusive

TOPIC = "details"
DAYTIME = range(9, 17)
REMIND_AFTER = timedelta(days=7)
ASKS_PER_PERIOD = 2
LINK_LIFE = timedelta(days=30)
DOUBLE_CLICK = timedelta(minutes=1)
BATCH = 20  # per sweep, so that a warning never queues behind many of these at the provider


def obstacle() -> str:
    """Why no link can be sent, or "" if links can be sent."""
    if not config.public_url():
        return _("No links can be sent until this installation has a public address.")
    if not {Channel.SMS, Channel.EMAIL} & config.open_channels(config.current()):
        return _("No links can be sent until texts or e-mail are set up.")
    return ""


def ask_those_due() -> int:
    """Returns how many were asked."""
    country = Country.objects.filter(ask_to_confirm=True).first()
    if not country or timezone.localtime(timezone=country.zone).hour not in DAYTIME or obstacle() or not _due(country):
        return 0
    with exclusive() as country:
        due = [] if rehearsals_held() else _due(country)
        if due:
            _ask(due, country)
    return len(due)


def ask_now(contact: Contact, by: Staff) -> None:
    """Send the link at the Director's request, at any hour. Raises ValidationError if it cannot be sent."""
    if cause := obstacle():
        raise ValidationError(cause)
    with exclusive() as country:
        if rehearsals_held():
            raise ValidationError(_("No link is sent while a tsunami threat is open."))
        if not Contact.objects.active().filter(_takes_a_link(), pk=contact.pk).exists():
            raise ValidationError(_("%(name)s cannot be sent a link. Ring them instead.") % {"name": contact})
        just_now = (timezone.now() - DOUBLE_CLICK, timezone.now() + DOUBLE_CLICK)
        if not any(map(is_open, contact.details_requests.filter(sent_at__range=just_now))):
            _ask([contact], country, by)


def _ask(contacts: list[Contact], country: Country, by: Staff | None = None) -> None:
    requests = [_request(contact) for contact in contacts]
    with translation.override(country.desk_language):
        release(
            key=f"{TOPIC}:{requests[0].pk}",
            topic=TOPIC,
            mode=Mode.LIVE,
            purpose="confirm_details",
            title=_("Check of contact details"),
            messages=[_message(request, country) for request in requests],
            by=by,
            urgent=False,
        )


def _takes_a_link() -> Q:
    channels, takes = config.open_channels(config.current()), Q(pk=None)
    for channel, field in ((Channel.SMS, "mobile"), (Channel.EMAIL, "email")):
        if channel in channels:
            takes |= ~Q(**{field: ""})
    return takes


def overdue(country: Country) -> QuerySet[Contact]:
    """Overdue partners, annotated with `takes_a_link` and `asked_at`, when the last unanswered link was sent."""
    return (
        Contact.objects.overdue(country.confirm_every_days)
        .annotate(
            asked_at=Max("details_requests__sent_at", filter=Q(details_requests__answered_at=None)),
            takes_a_link=ExpressionWrapper(_takes_a_link(), BooleanField()),
        )
        .order_by("attachment", "id")
    )


def _due(country: Country) -> list[Contact]:
    now = timezone.now()
    this_period = DetailsRequest.objects.filter(sent_at__gt=now - timedelta(days=country.confirm_every_days))
    asked_enough = (
        this_period.values("contact")
        .annotate(times=Count("id"), last=Max("sent_at"))
        .filter(Q(times__gte=ASKS_PER_PERIOD) | Q(last__gt=now - REMIND_AFTER))
        .values("contact")
    )
    late = Contact.objects.overdue(country.confirm_every_days).filter(_takes_a_link())
    return list(late.exclude(pk__in=asked_enough).exclude(details_requests__awaits_director=True)[:BATCH])


def _request(contact: Contact) -> DetailsRequest:
    # Letters and digits only, since phones leave a trailing dash out of a link.
    token = secrets.token_urlsafe(12).replace("-", "x").replace("_", "y")
    return DetailsRequest.objects.create(contact=contact, token=token, sent_to=_addresses(contact))


def _addresses(contact: Contact) -> list[str]:
    return [contact.mobile, contact.email]


def _message(request: DetailsRequest, country: Country) -> Message:
    def say(language: str) -> tuple[str, str]:
        with translation.override(language):
            full = _(
                "This is not an alert. %(dmo)s keeps your details so that it can reach you in a tsunami. "
                "Please open the link, and confirm or correct them."
            )
            short = _("Not an alert. Please check your details on the emergency contact list:")
            return short, full % {"dmo": country.dmo_name}

    language = country.language_for(request.contact.language)
    short, full = say(language)
    with translation.override(language):
        return Message(
            request.contact,
            short,
            full,
            language,
            stand_ins=stand_ins(language, Mode.LIVE, short, say),
            headline=_("Check of contact details"),
            link=config.public_url() + reverse("adaptation:details", args=[request.token]),
        )


def is_open(request: DetailsRequest) -> bool:
    """A link closes when it is answered or expires, or when the partner is retired or changes address."""
    fresh = timezone.now() < request.sent_at + LINK_LIFE
    theirs = request.sent_to == _addresses(request.contact) and not request.contact.retired_at
    return fresh and theirs and not request.answered_at


@transaction.atomic
def answer(request: DetailsRequest, corrected: Contact | None = None) -> None:
    """Corrections wait for the Director: whoever holds a link must not be able to divert a warning."""
    contact = Contact.objects.select_for_update().get(pk=request.contact_id)
    now, by = timezone.now(), _("%(name)s, by link") % {"name": contact}
    corrections = changes.differences(changes.snapshot(contact), changes.snapshot(corrected or contact))
    unanswered = contact.details_requests.filter(answered_at=None)
    if not unanswered.filter(pk=request.pk).update(
        answered_at=now, corrections=corrections, awaits_director=bool(corrections)
    ):
        return
    unanswered.update(answered_at=now)
    if corrections:
        changes.entry(contact, "corrected", _("%(name)s sent corrections") % {"name": contact}, by, corrections).save()
    else:
        directory.confirm(contact, by)


@transaction.atomic
def settle(request: DetailsRequest, by: object, *, accept: bool) -> None:
    if not DetailsRequest.objects.filter(pk=request.pk, awaits_director=True).update(awaits_director=False):
        return
    contact = request.contact
    if not accept:
        changes.entry(contact, "declined", _("Declined the corrections of %(name)s") % {"name": contact}, by).save()
        return
    for name, (before, after) in request.corrections.items():
        if (getattr(contact, name) or None) not in (before or None, after or None):
            raise ValidationError(
                _("%(name)s has been changed since these corrections were sent. Decline them, and ring the partner.")
                % {"name": contact}
            )
        setattr(contact, name, after)
    if problems := directory.problems(contact):
        raise ValidationError(list(problems.values()))
    directory.save_contact(contact, by)
    directory.confirm(contact, by)
