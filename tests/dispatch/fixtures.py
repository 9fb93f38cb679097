"""For any test that sends: `from tests.dispatch.fixtures import twilio`, then `dispatch.sending.outbox.send_due()`."""

from urllib.parse import urlencode, urlsplit

import pytest
from django.test import Client

from demo.provider import FakeTwilio

PUBLIC_URL = "http://localhost:8000"


def post_in_process(url, fields, headers):
    """Callbacks reach Django on the test's own thread, under another host name, as they do behind a proxy."""
    response = Client(enforce_csrf_checks=True).post(
        urlsplit(url).path, urlencode(fields), "application/x-www-form-urlencoded", headers=headers
    )
    return response.status_code, response.content.decode()


@pytest.fixture
def twilio(settings):
    """A running fake Twilio that TWFP is pointed at, with pacing off. It calls back only when told to `report`."""
    with FakeTwilio(callbacks=False) as fake:
        fake.post = post_in_process
        for name, value in fake.environment.items():
            setattr(settings, name, value)
        settings.TWILIO_SMS_PER_SECOND = settings.TWILIO_CALLS_PER_SECOND = 0
        settings.TWFP_PUBLIC_URL = PUBLIC_URL
        yield fake
