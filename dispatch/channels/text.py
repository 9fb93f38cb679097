"""SMS: by the route that the claim chose, and at once by the other if that fails."""

from dataclasses import replace

from dispatch.channels import gateway, twilio_api
from dispatch.channels.base import GATEWAY, Fault, Parcel, Receipt, SendError
from dispatch.config import has_twilio
from dispatch.wording import sms


class Text:
    slots = 200
    batches = 4

    def send(self, parcel: Parcel) -> Receipt:
        body = sms.compose(parcel.short, "" if parcel.delivery.without_link else parcel.link)
        if not has_twilio(parcel.config) and parcel.config.gateway_url:
            return gateway.send(parcel, body)
        if not parcel.config.gateway_url or parcel.delivery.gateway_holds:
            return _by_twilio(parcel, body)
        first, second = _by_twilio, gateway.send
        if parcel.twilio_failing or GATEWAY in (parcel.route, parcel.delivery.route):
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
    return error.fault is not Fault.ADDRESS or error.route == GATEWAY


def _by_twilio(parcel: Parcel, body: str) -> Receipt:
    # By default Twilio keeps trying for ten hours, and its fraud filter may drop a repeated alert.
    fields = {"body": body, "validity_period": parcel.validity, "risk_check": "disable"}
    sender = parcel.config.twilio_text_from or parcel.config.twilio_from
    fields["messaging_service_sid" if twilio_api.MESSAGING_SERVICE.fullmatch(sender) else "from_"] = sender
    return twilio_api.create(twilio_api.account(parcel.config).messages.create, parcel, {}, **fields)
