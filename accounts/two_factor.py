"""Two-factor sign-in: a code from an authenticator app, or one of ten recovery codes."""

import re
import secrets

from django.db import transaction
from django.utils.translation import gettext as _
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.digests import digest
from accounts.models import RecoveryCode
from contacts.country import in_main_language
from contacts.models import Staff
from logbook.log import record

RECOVERY_CODES = 10
_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"  # nothing that can be misread from paper


def enrolled() -> set[int]:
    return set(TOTPDevice.objects.filter(confirmed=True).values_list("user_id", flat=True))


def is_on(person: Staff) -> bool:
    return person.pk in enrolled()


def _tidy(code: str) -> str:
    return re.sub(r"[\s-]", "", code).lower()


@transaction.atomic
def turn_on(device: TOTPDevice) -> list[str]:
    """Confirm a device whose owner has entered a valid code from it, and return their recovery codes."""
    TOTPDevice.objects.filter(user=device.user).exclude(pk=device.pk).delete()
    device.confirmed = True
    device.save()
    record("account.two_factor_on", _("Switched two-factor sign-in on"), by=device.user)
    return _replace_codes(device.user)


@transaction.atomic
def renew_recovery_codes(person: Staff) -> list[str]:
    record("account.recovery_codes_renewed", _("Made new recovery codes"), by=person)
    return _replace_codes(person)


def _replace_codes(person: Staff) -> list[str]:
    def group() -> str:
        return "".join(secrets.choice(_ALPHABET) for _letter in range(4))

    codes = [f"{group()}-{group()}-{group()}-{group()}" for _code in range(RECOVERY_CODES)]
    RecoveryCode.objects.filter(person=person).delete()
    RecoveryCode.objects.bulk_create(RecoveryCode(person=person, digest=digest(_tidy(code))) for code in codes)
    return codes


@transaction.atomic
def turn_off(person: Staff, by: object = None) -> None:
    was_on = is_on(person)
    TOTPDevice.objects.filter(user=person).delete()
    RecoveryCode.objects.filter(person=person).delete()
    if was_on:
        summary = _("Two-factor sign-in switched off for %(name)s") % {"name": person.username}
        record("account.two_factor_off", summary, by=by)


def shows(device: TOTPDevice, code: str) -> bool:
    return bool(device.verify_token(_tidy(code)))


@transaction.atomic
def accept(person: Staff, code: str) -> bool:
    """Each code of either kind works once."""
    device = TOTPDevice.objects.select_for_update().filter(user=person, confirmed=True).first()
    if device is None:
        return False
    if shows(device, code):
        return True
    used, _kinds = RecoveryCode.objects.filter(person=person, digest=digest(_tidy(code))).delete()
    if used:
        with in_main_language():
            record("account.recovery_code_used", _("Used a recovery code"), by=person)
    return bool(used)
