"""Asking Twilio each day about the account: its state, its type, its balance and the sending number."""

import hashlib
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.forms import model_to_dict
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from dispatch import config
from dispatch.channels import twilio_api
from dispatch.channels.base import TWILIO, SendError
from dispatch.checking.routes import CARRIES
from dispatch.models import AccountCheck, AccountFault, Channel, ChannelSettings, RouteState

EVERY = timedelta(days=1)
_AFTER_A_FINDING = timedelta(minutes=10)


@dataclass(frozen=True)
class Finding:
    text: str
    remedy: str
    stops_warnings: bool = False
    closes: Collection[str] = ()  # the channels on which it stops them for every number


def latest(in_force: ChannelSettings) -> AccountCheck | None:
    return AccountCheck.objects.filter(account=_digest(in_force)).first()


def check_when_due() -> None:
    in_force = config.current()
    if config.has_twilio(in_force):
        last = latest(in_force)
        if not last or timezone.now() - last.checked_at > (_AFTER_A_FINDING if any(findings(in_force)) else EVERY):
            check()


def check() -> None:
    in_force = config.current()
    if not config.has_twilio(in_force):
        return
    found = latest(in_force) or AccountCheck(account=_digest(in_force))
    found.checked_at, found.error = timezone.now(), ""
    try:
        with translation.override(config.desk_language()):
            _ask(in_force, found)
    except SendError as error:
        found.error = str(error)
        if error.code in twilio_api.ACCOUNT_ERRORS:
            found.status = "refused"
    AccountCheck.objects.update_or_create(defaults=model_to_dict(found))
    if found.status == "active" and not found.error:
        clear(AccountFault.objects.filter(code__in=twilio_api.SHOWN_BY_ASKING, at__lt=found.checked_at))


def clear(faults: QuerySet[AccountFault]) -> bool:
    """Forget these faults, and Twilio's record with them, so that it must prove itself again. False if none."""
    with transaction.atomic():
        count, _kinds = faults.delete()
        if count:
            RouteState.objects.filter(name=TWILIO).delete()
    return bool(count)


def _ask(in_force: ChannelSettings, found: AccountCheck) -> None:
    twilio = twilio_api.account(in_force)
    account = twilio.fetch()
    status, is_trial = str(account.status)[:20], account.type == "Trial"
    owned = twilio.incoming_phone_numbers.list(phone_number=in_force.twilio_from, limit=1) if status == "active" else []
    found.status, found.is_trial, found.balance = status, is_trial, None
    found.number_channels = [
        name.lower() for number in owned for name, can in (number.capabilities or {}).items() if can
    ]
    with suppress(SendError, TypeError, ValueError):  # a subaccount has no balance of its own
        funds = twilio.balance.fetch()
        found.balance, found.currency = float(funds.balance), str(funds.currency)[:3]


def findings(in_force: ChannelSettings) -> Iterator[Finding]:
    """What is wrong with the account, by the messages that it has failed and by the last check."""
    for fault in AccountFault.objects.all():
        remedy = _("Mend it in the Twilio console. This stays until such a message is delivered, or you clear it.")
        number = _("Last refused: %(number)s.") % {"number": fault.to} if fault.to else ""
        text = f"{twilio_api.error_for(fault.code)} {number}".strip()
        yield Finding(text, remedy, stops_warnings=True, closes=() if fault.to else [fault.channel])
    if (last := latest(in_force)) is None:
        return
    if last.status == "refused":
        yield _stops_all(last.error, _("Check the account in the Twilio console."))
    elif last.status not in ("active", ""):
        yield _stops_all(_("The Twilio account is suspended or closed."), _("Add funds, or ask Twilio why."))
    elif last.status:
        yield from _of_an_active_account(last, in_force)
    if last.error and last.status != "refused":
        text = _("The account could not be checked: %(error)s") % {"error": last.error}
        yield Finding(text, _("Check the connection to the internet."))


def _of_an_active_account(last: AccountCheck, in_force: ChannelSettings) -> Iterator[Finding]:
    if last.is_trial:
        text = _("The Twilio account is a trial, which reaches only verified numbers.")
        yield _stops_all(text, _("Upgrade it in the Twilio console."))
    needed = {Channel.VOICE} if in_force.twilio_text_from else {Channel.VOICE, Channel.SMS}
    if lacking := needed.difference(last.number_channels):
        text = _("The account does not hold %(number)s, or that number cannot both text and call.")
        remedy = _("Enter a number that the account holds. Twilio takes back numbers that are not used.")
        yield Finding(text % {"number": in_force.twilio_from}, remedy, stops_warnings=True, closes=lacking)
    if last.balance is not None and in_force.least_balance is not None and last.balance < in_force.least_balance:
        text = _("The Twilio balance is only %(amount).2f %(currency)s.")
        remedy = _("Add funds, and switch on automatic top-ups. Twilio suspends an account that runs out.")
        yield Finding(text % {"amount": last.balance, "currency": last.currency}, remedy)


def _stops_all(text: str, remedy: str) -> Finding:
    return Finding(text, remedy, stops_warnings=True, closes=CARRIES[TWILIO])


def _digest(in_force: ChannelSettings) -> str:
    account = (in_force.twilio_account_sid, in_force.twilio_auth_token, in_force.twilio_from)
    return hashlib.sha256(repr(account).encode()).hexdigest()
