from collections.abc import Iterator

from django.utils.translation import gettext as _

from dispatch.models import WhatsAppSettings
from dispatch.whatsapp import health
from operations.readiness.check import Check, State


def whatsapp() -> Iterator[Check]:
    state, finding, remedy = State.OFF, _("Partners get no WhatsApp messages."), ""
    if WhatsAppSettings.current().is_on:
        found = list(health.findings())
        finding = " ".join(each.text for each in found)
        remedy = " ".join(dict.fromkeys(each.remedy for each in found if each.remedy))
        state = State.WARNING if remedy else State.GOOD
    yield Check("whatsapp", _("WhatsApp"), state, finding, remedy, "dispatch:whatsapp")
