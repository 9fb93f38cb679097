"""Subscribers and decisions for a `Deployment`, for the push benchmark and the fault tests."""

import time

import requests

_AT_A_TIME = 20_000

_SUBSCRIBE = """
from publish.models import PushSubscriber
from publish.push.subscribing import service_of
from tests.support.push_service import Browser
browsers = [Browser({url!r}, number) for number in range({first}, {end})]
shared = {{"service": service_of({url!r}), "language": "en"}}
PushSubscriber.objects.bulk_create(
    PushSubscriber(endpoint=each.endpoint, p256dh=each.p256dh, auth=each.auth, **shared) for each in browsers
)
"""
_SIGN_IN = """
from django.test import Client
from contacts.models import Country, Staff
Country.objects.update(standing_order="none")
client = Client()
client.force_login(Staff.objects.get())
result = {name: cookie.value for name, cookie in client.cookies.items()}
"""


def settings_for(url):
    return {"TWFP_PUSH": "on", "TWFP_PUSH_ORIGINS": url}


def add_subscribers(country, url, first, end):
    """Each browser's name is its number."""
    for start in range(first, end, _AT_A_TIME):
        country.shell(_SUBSCRIBE.format(url=url, first=start, end=min(start + _AT_A_TIME, end)))


class Desk:
    """The Director, deciding in the pages on a threat that has just come."""

    _TOKEN = "0" * 32

    def __init__(self, country):
        self.country = country
        self.cookies = country.shell(_SIGN_IN) | {"csrftoken": self._TOKEN}
        country.post_threat()

    def decide(self, action, message=""):
        """Returns when it was posted."""
        ((event, revision),) = self.country.sql("SELECT id, revision FROM sop_event")
        form = {"action": action, "message": message, "revision": revision, "reason": "A trial"}
        url, posted = f"{self.country.url}/events/{event}/decide/", time.time()
        form["csrfmiddlewaretoken"] = self._TOKEN
        answer = requests.post(url, form, cookies=self.cookies, allow_redirects=False, timeout=60)
        assert answer.status_code == 302, answer.text
        return posted
