"""Pressing a partner's buttons as their phone does."""

from django.test import Client
from lxml import html

from dispatch.chasing import relaying
from dispatch.sending import outbox


def buttons(notification):
    """The report buttons on their page, by their words."""
    page = html.fromstring(Client().get(notification.path).text)
    return {
        " ".join(each.text_content().split()).removeprefix("Change to: "): each
        for each in page.xpath("//*[@id='reports']//button")
    }


def tap(notification, label, **typed):
    button = buttons(notification)[label]
    address = next(button.iterancestors("form")).action
    return post(address, **{button.get("name"): button.get("value")}, **typed)


def post(address, **fields):
    return Client(enforce_csrf_checks=True).post(address, fields, follow=True)


def work():
    """What a worker does each second."""
    relaying.tell_due()
    outbox.send_due()
