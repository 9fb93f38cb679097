"""SMS: through Twilio, or through a plain HTTP gateway when Twilio cannot."""

import re
from dataclasses import replace
from urllib.parse import quote

from django.utils import timezone
from django.utils.translation import gettext as _

from dispatch.channels import http, twilio_api
from dispatch.channels.base import GATEWAY, Fault, Parcel, Receipt, SendError
from dispatch.config import has_twilio
from dispatch.wording import sms


class Text:
    slots = 100

    def send(self, parcel: Parcel) -> Receipt:
        body = sms.compose(parcel.short, parcel.link)
        if not parcel.config.gateway_url:
            return _by_twilio(parcel, body)
        if not has_twilio(parcel.config):
            return _by_gateway(parcel, body)
        first, second = _by_twilio, _by_gateway
        if parcel.twilio_failing or parcel.delivery.route == GATEWAY:
            first, second = second, first
        try:
            return first(parcel, body)
        except SendError as error:
            if not worth_another_route(error):
                raise
            passed_over = error
        try:
            return replace(second(parcel, body), passed_over=passed_over)
        except SendError as error:
            # If this route refused for good but the first may recover, raise the first's error so as to retry.
            if error.permanent and worth_another_route(error):
                passed_over.passed_over = error
                raise passed_over from None
            error.passed_over = passed_over
            raise


def worth_another_route(error: SendError) -> bool:
    return error.fault is not Fault.ADDRESS or error.route == GATEWAY or error.code == twilio_api.COUNTRY_NOT_ENABLED


def _by_twilio(parcel: Parcel, body: str) -> Receipt:
    # By default Twilio keeps trying for ten hours, and its fraud filter may drop a repeated alert.
    validity = max(60, int((parcel.release.stale_at - timezone.now()).total_seconds()))
    make = twilio_api.account(parcel.config).messages.create
    return twilio_api.create(make, parcel, {}, body=body, validity_period=validity, risk_check="disable")


def _by_gateway(parcel: Parcel, body: str) -> Receipt:
    config, to = parcel.config, parcel.delivery.to
    values = {"to": to, "digits": to.lstrip("+"), "text": body, "password": config.gateway_password}
    url = re.sub(r"\{(to|digits|text|password)\}", lambda found: quote(values[found[1]], safe=""), config.gateway_url)
    if config.gateway_post:
        url, _mark, form = url.partition("?")
        answer = http.request("POST", url, form.encode(), http.FORM, route=GATEWAY)
    else:
        answer = http.request("GET", url, None, {}, route=GATEWAY)
    if answer.status >= 300:
        text = _("The SMS gateway answered with error %(status)d.") % {"status": answer.status}
        raise SendError(text, Fault.BUSY if answer.status == 429 else Fault.DOWN, GATEWAY)
    return Receipt(GATEWAY)
