"""WhatsApp, through Twilio. It always sends an approved template, since nothing else passes unasked."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from contacts.models import Contact, Country
from dispatch import config, signals
from dispatch.channels import twilio_api
from dispatch.channels.base import Fault, Parcel, Receipt, SendError
from dispatch.models import Channel, Delivery, Notification, Release, WhatsAppSettings, WhatsAppTemplate
from dispatch.whatsapp import wording

PREFIX = "whatsapp:"


@dataclass(frozen=True)
class Enclosure:
    sender: str
    template: WhatsAppTemplate | None
    time: str  # of the release, since WhatsApp shows only when a message arrived
    own_words: str  # the officer's


class WhatsApp:
    slots = 5  # few, as Twilio limits an account's requests at once, and the texts need them

    def addresses(self, release: Release, notifications: QuerySet[Notification]) -> Iterator[tuple[Notification, str]]:
        """A message with a link of its own, such as a check of details, has nothing for the button to acknowledge."""
        if WhatsAppSettings.current().is_on:
            for each in notifications.filter(contact__whatsapp__gt="", link="").select_related("contact"):
                if each.contact and each.contact.whatsapp == each.reach.get("mobile"):  # so it is also being texted
                    yield each, each.contact.whatsapp

    def enclosures(self, deliveries: Sequence[Delivery]) -> dict[int, Enclosure]:
        own = WhatsAppSettings.current()
        if not (own.is_on and config.has_twilio(config.current())):
            return {}
        country, approved = Country.current(), WhatsAppTemplate.objects.filter(state=WhatsAppTemplate.State.APPROVED)
        partners = Contact.objects.filter(pk__in=[each.notification.contact_id for each in deliveries])
        agreed = set(partners.values_list("pk", "whatsapp"))
        own_words = {release: _own_words(release) for release in {each.notification.release for each in deliveries}}
        return {
            each.pk: Enclosure(
                own.sender,
                _best(list(approved), each.notification, country),
                f"{each.notification.release.released_at.astimezone(country.zone):%Y-%m-%d %H:%M}",
                own_words[each.notification.release],
            )
            for each in deliveries
            if each.notification.contact_id is None or (each.notification.contact_id, each.to) in agreed
        }

    def send(self, parcel: Parcel) -> Receipt:
        enclosure: Enclosure = parcel.enclosure
        template = enclosure.template
        if template is None or template.kind != wording.kind_of(parcel.release.mode):
            raise SendError(_("No WhatsApp template for this kind of message is approved."), Fault.REFUSED)
        words = wording.fullest(parcel.short, parcel.full, enclosure.own_words, parcel.notification.language)
        values = {
            wording.MESSAGE: wording.as_text(words),
            wording.TIME: enclosure.time,
            wording.LINK: wording.value(parcel.link),
            wording.TOKEN: parcel.notification.token,
        }
        return twilio_api.create(
            twilio_api.account(parcel.config, Channel.WHATSAPP).messages.create,
            parcel,
            {},
            to=PREFIX + parcel.delivery.to,
            from_=PREFIX + enclosure.sender,
            content_sid=template.sid,
            # All that it has: Twilio would fill one that is left out with its sample.
            content_variables=json.dumps({name: values[name] for name in template.variables}),
            validity_period=parcel.validity,
        )


def _own_words(release: Release) -> str:
    return next((str(words) for _receiver, words in signals.find_own_words.send(None, release=release) if words), "")


def _best(approved: list[WhatsAppTemplate], notification: Notification, country: Country) -> WhatsAppTemplate | None:
    """In the partner's language, or else in the country's by their order, or else in any. Never of another kind."""
    kind = wording.kind_of(notification.release.mode)
    by_language = {template.language: template for template in approved if template.kind == kind}
    wanted = (notification.language, *country.languages, *by_language)
    return next((by_language[language] for language in wanted if language in by_language), None)
