"""Twilio's Content API, which holds the templates and passes them to WhatsApp for approval."""

import json
import re
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from dispatch import config
from dispatch.channels import twilio_api
from dispatch.channels.base import Fault, SendError
from dispatch.models import Channel, ChannelSettings
from dispatch.models.outbox import URGENT_LIFE
from dispatch.whatsapp.wording import Wording

SID = re.compile(r"HX[0-9a-fA-F]{32}")
NOT_FOUND = (404, 20404)
_ADDRESS = "https://content.twilio.com"


def create(in_force: ChannelSettings, name: str, wording: Wording) -> str:
    document = {"friendly_name": name, "language": wording.language, "variables": wording.samples}
    sid = str(_ask(in_force, "", document | {"types": wording.types}).get("sid"))
    if not SID.fullmatch(sid):
        raise _not_twilio()
    return sid


def submit(in_force: ChannelSettings, sid: str, name: str) -> None:
    """Left to itself, WhatsApp tries for weeks to reach a phone that is off."""
    request = {"name": name, "category": "UTILITY", "send_ttl_seconds": int(URGENT_LIFE.total_seconds())}
    _ask(in_force, f"/{sid}/ApprovalRequests/whatsapp", request)


def types_of(in_force: ChannelSettings, sid: str) -> dict[str, Any]:
    types = _ask(in_force, f"/{sid}").get("types")
    if not isinstance(types, dict):
        raise _not_twilio()
    return types


def approval_of(in_force: ChannelSettings, sid: str) -> tuple[str, str]:
    """Twilio's word for it, and WhatsApp's reason for a rejection."""
    try:
        approval = _ask(in_force, f"/{sid}/ApprovalRequests").get("whatsapp")
    except SendError as error:
        if error.code not in NOT_FOUND:
            raise
        approval = None
    if not isinstance(approval, dict):
        return "unsubmitted", ""
    return str(approval.get("status")).lower(), str(approval.get("rejection_reason") or "")


def _ask(in_force: ChannelSettings, path: str, document: dict[str, Any] | None = None) -> dict[str, Any]:
    if not config.has_twilio(in_force):  # which also keeps the demo on loopback
        raise SendError(_("Twilio is not set up."), Fault.REFUSED)
    answer = twilio_api.ask(
        "POST" if document else "GET",
        f"{(settings.TWILIO_BASE_URL or _ADDRESS).rstrip('/')}/v1/Content{path}",
        json.dumps(document).encode() if document else None,
        {"Content-Type": "application/json", "Accept": "application/json"},
        (in_force.twilio_account_sid, in_force.twilio_auth_token),
        pool=Channel.WHATSAPP,
    )
    return dict(json.loads(answer.text))


def _not_twilio() -> SendError:
    return SendError(_("The answer did not come from Twilio."), Fault.DOWN)
