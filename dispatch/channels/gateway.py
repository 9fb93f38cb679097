"""A plain HTTP gateway for texts, such as Kannel or a carrier's web service."""

import re
from math import ceil
from urllib.parse import quote

from django.utils.translation import gettext as _

from dispatch.channels import http
from dispatch.channels.base import GATEWAY, Fault, Parcel, Receipt, SendError
from dispatch.config import gateway_secret

PLACEHOLDERS = ("to", "digits", "text", "password", "minutes", "report")
KANNEL_EXAMPLE = (
    "http://gateway.example.org:13013/cgi-bin/sendsms?username=twfp&password={password}&from=TSUNAMI&to={to}"
    "&text={text}&charset=UTF-8&validity={minutes}&dlr-mask=19&dlr-url={report}"
)
_PLACEHOLDER = re.compile(rf"\{{({'|'.join(PLACEHOLDERS)})\}}")
_KANNEL_HOLDS_IT = "3: Queued"  # with status 202, as for a text that it has sent


def send(parcel: Parcel, body: str) -> Receipt:
    config, delivery = parcel.config, parcel.delivery
    values = {
        "to": delivery.to,
        "digits": delivery.to.lstrip("+"),
        "text": body,
        "password": config.gateway_password,
        "minutes": str(ceil(parcel.validity / 60)),
        # Kannel puts the status in place of %d.
        "report": parcel.url(f"/gateway/report/{gateway_secret()}/{delivery.pk}/{delivery.attempts}?status=%d"),
    }
    url = _PLACEHOLDER.sub(lambda found: quote(values[found[1]], safe=""), config.gateway_url)
    if config.gateway_post:
        url, _mark, form = url.partition("?")
        answer = http.request("POST", url, form.encode(), http.FORM, route=GATEWAY)
    else:
        answer = http.request("GET", url, None, {}, route=GATEWAY)
    if answer.status >= 300:
        text = _("The SMS gateway answered with error %(status)d.") % {"status": answer.status}
        fault = Fault.BUSY if answer.status == 429 else Fault.DOWN
        raise SendError(text, fault, GATEWAY, retry_after=answer.retry_after)
    if answer.text.startswith(_KANNEL_HOLDS_IT):
        raise SendError(_("The SMS gateway cannot reach the network, and is holding the text."), Fault.HELD, GATEWAY)
    return Receipt(GATEWAY)


def is_kannel(url: str) -> bool:
    return "/cgi-bin/sendsms" in url
