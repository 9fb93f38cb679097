"""The ways in to alarms by push, for pages that know nothing else of them."""

from typing import Any

from django import template

from contacts.models import Contact, Staff
from dispatch import web_push
from dispatch.models import Notification
from dispatch.push_alarms import devices

register = template.Library()


@register.inclusion_tag("dispatch/_alarms_link.html")
def alarms_link(notification: Notification) -> dict[str, Any]:
    return {"token": notification.token if notification.contact_id and web_push.is_on() else ""}


@register.inclusion_tag("dispatch/_own_alarms.html")
def own_alarms(person: Staff) -> dict[str, Any]:
    return {"is_on": web_push.is_on(), "devices": devices.current(person.push_devices.all())}


@register.inclusion_tag("dispatch/_partner_devices.html", takes_context=True)
def partner_devices(context: template.Context, contact: Contact) -> dict[str, Any]:
    return {"contact": contact, "devices": devices.current(contact.push_devices.all()), "user": context["user"]}


@register.inclusion_tag("dispatch/_alarm_counts.html")
def alarm_counts() -> dict[str, Any]:
    return {"counts": devices.counts()}
