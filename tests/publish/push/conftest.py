import pytest
from django.test import Client

from dispatch.sending import outbox
from publish.push import limits


@pytest.fixture(autouse=True)
def _push_on(settings, country):
    settings.TWFP_PUSH = True
    outbox.begin()
    for each in vars(limits).values():
        if isinstance(each, limits.Allowance):
            each.reset()


@pytest.fixture
def ask():
    """ask(browser, route, **choices) posts as a script would, with no cookie and no CSRF token."""

    def post(browser, route="", address="127.0.0.1", **choices):
        client, body = Client(enforce_csrf_checks=True, REMOTE_ADDR=address), browser.subscription | choices
        return client.post(f"/status/push/{route}", body, "application/json")

    return post


@pytest.fixture
def subscribe(ask, push_service):
    def new(service=push_service, **choices):
        browser = service.browser()
        assert ask(browser, **choices).status_code == 201
        return browser

    return new
