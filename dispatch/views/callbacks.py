"""Callbacks from Twilio and the SMS gateway."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseForbidden
from django.shortcuts import get_object_or_404
from django.utils.crypto import constant_time_compare
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_POST
from twilio.request_validator import RequestValidator

from contacts.access import public
from contacts.models import Country
from dispatch import config
from dispatch.channels import voice, whatsapp
from dispatch.chasing.acknowledgements import acknowledge_all
from dispatch.chasing.replies import take_reply
from dispatch.models import Channel, Delivery, Via
from dispatch.releasing.later_messages import latest_for
from dispatch.sending import delivery_reports, shared_numbers
from dispatch.whatsapp import answers

View = Callable[..., HttpResponse]


def signed_by_twilio(view: View) -> View:
    @csrf_exempt
    @require_POST
    @wraps(view)
    def check(request: HttpRequest, **arguments: Any) -> HttpResponse:
        in_force = config.current()
        # Twilio signed the public address, which behind a proxy is not the one that we see.
        url = in_force.public_url + request.get_full_path()
        signature = request.headers.get("X-Twilio-Signature", "")
        if not (in_force.twilio_auth_token and in_force.public_url and signature.isascii()):
            return HttpResponseForbidden()
        if not RequestValidator(in_force.twilio_auth_token).validate(url, request.POST, signature):
            return HttpResponseForbidden()
        return view(request, **arguments)

    return check


def from_gateway(view: View) -> View:
    """A gateway cannot sign requests, so the URL holds a secret."""

    @csrf_exempt
    @require_http_methods(["GET", "POST"])
    @wraps(view)
    def check(request: HttpRequest, secret: str, **arguments: Any) -> HttpResponse:
        if not (config.current().gateway_url and constant_time_compare(secret, config.gateway_secret())):
            return HttpResponseForbidden()
        return view(request, secret, **arguments)

    return check


@public
@signed_by_twilio
def status(request: HttpRequest, delivery: int, attempt: int) -> HttpResponse:
    noun = "Message" if "MessageStatus" in request.POST else "Call"
    code = request.POST.get("ErrorCode", "")
    provider_id, word = request.POST.get(f"{noun}Sid", ""), request.POST.get(f"{noun}Status", "")
    delivery_reports.take_report(delivery, attempt, provider_id, word, int(code) if code.isdecimal() else 0)
    return HttpResponse(status=204)


@public
@signed_by_twilio
def key(request: HttpRequest, delivery: int) -> HttpResponse:
    call = get_object_or_404(
        Delivery.objects.select_related("notification__release"), pk=delivery, channel=Channel.VOICE
    )
    Country.for_languages()  # reading it brings this process's added languages up to date
    notification, this_call = call.notification, Delivery.objects.filter(pk=delivery)
    others = shared_numbers.reached_with(this_call)
    if request.POST.get("Digits") != "1":
        return _twiml(voice.script(notification, config.public_url() + request.path, others))
    is_deputy = call.rung and call.to == notification.reach.get("deputy_phone")
    name = notification.reach.get("deputy_name", call.to) if is_deputy else ""
    acknowledge_all(notification, this_call, Via.CALL, name=name)
    delivery_reports.take_report(call.pk, call.attempts, request.POST.get("CallSid", ""), "in-progress")
    latest = latest_for(notification)
    return _twiml(voice.thanks(latest, is_newer=latest != notification, others=[*map(latest_for, others)]))


@public
@signed_by_twilio
def reply(request: HttpRequest) -> HttpResponse:
    names = ("From", "Body", "ButtonPayload", "OriginalRepliedMessageSid")
    sender, text, payload, quoted = (request.POST.get(name, "").replace("\0", "") for name in names)
    number = sender.removeprefix(whatsapp.PREFIX)
    if number == sender:
        take_reply(sender, text)
    elif payload or request.POST.get("ButtonText"):
        answers.take_press(number, payload, quoted)
    else:
        answers.take_typed(number, text, quoted)
    return _twiml("<Response/>")


@public
@from_gateway
def gateway_reply(request: HttpRequest, secret: str) -> HttpResponse:
    fields = request.POST or request.GET
    take_reply(fields.get("from", ""), fields.get("text", ""))
    return HttpResponse(content_type="text/plain")  # Kannel would text back any body


@public
@from_gateway
def gateway_report(request: HttpRequest, secret: str, delivery: int, attempt: int) -> HttpResponse:
    word = request.POST.get("status") or request.GET.get("status", "")
    delivery_reports.take_gateway_report(delivery, attempt, word)
    return HttpResponse(content_type="text/plain")


def _twiml(document: str) -> HttpResponse:
    return HttpResponse(document, content_type="text/xml; charset=utf-8")
