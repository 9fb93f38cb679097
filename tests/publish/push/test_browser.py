"""The form and the service worker in Chromium, with a script in place of the browser's own push service."""

import json

import pytest
from playwright.sync_api import expect

from publish.models import PushSubscriber
from tests.dispatch.test_push_alarms_in_browser import STAND_IN
from tests.publish.helpers import decided, warned
from tests.publish.push.test_sending import send
from tests.support.browser import PHONE
from tests.support.processes import wait_for
from tests.test_accessibility import faults

# Notes what the worker asks to show, and still shows it.
WATCH = """self.shown = [];
const show = registration.showNotification.bind(registration);
registration.showNotification = (title, options) =>
  show(title, options).then(() => self.shown.push([title, options.tag, options.renotify]));
undefined"""


@pytest.fixture
def phone(push_service):
    return push_service.browser()


@pytest.fixture
def page(new_page, live_server, phone, areas):
    page = new_page(base_url=live_server.url, viewport=PHONE, color_scheme="dark", permissions=["notifications"])
    page.add_init_script(STAND_IN % json.dumps(phone.subscription))
    return page


def open_form(page):
    page.goto("/status/")
    page.get_by_text("Get alerts on this device").click()


def press(page, button, outcome):
    page.get_by_role("button", name=button).click()
    expect(page.locator("#push").get_by_text(outcome)).to_be_visible()


def turn_on(page):
    open_form(page)
    page.locator("#push").get_by_label("Harbour").check()
    press(page, "Turn notifications on", "Notifications are on.")


def choices():
    return list(PushSubscriber.objects.values_list("zones", "drills"))


def test_subscribing_testing_changing_and_leaving(page, phone, push_service, areas):
    turn_on(page)
    assert choices() == [(str(areas["Harbour"].pk), False)]
    assert faults(page) == []

    PushSubscriber.objects.all().delete()  # as after restoring an older backup
    press(page, "Send me a test", "The test is sent.")
    assert push_service.sent_to(phone)[0].json["title"].startswith("TEST")

    open_form(page)
    expect(page.locator("#push").get_by_label("Harbour")).to_be_checked()
    page.locator("#push").get_by_label("Harbour").uncheck()
    page.get_by_label("Send me drills too").check()
    press(page, "Save", "Notifications are on.")
    wait_for(lambda: page.evaluate("1") and choices() == [("", True)], "the change")

    press(page, "Turn notifications off", "Notifications are off.")
    assert choices() == []


def test_a_late_older_message_does_not_replace_a_newer(page, phone, push_service, officer, live_server):
    turn_on(page)
    event = warned(officer)
    send()
    decided(event, "retraction", officer)
    send()
    older, newer = push_service.sent_to(phone)

    session, registrations = page.context.new_cdp_session(page), []
    session.on("ServiceWorker.workerRegistrationUpdated", lambda news: registrations.extend(news["registrations"]))
    session.send("ServiceWorker.enable")
    wait_for(lambda: page.evaluate("1") and registrations, "the worker")
    [worker] = page.context.service_workers
    worker.evaluate(WATCH)
    for data in (older.payload.decode(), newer.payload.decode(), older.payload.decode(), "not JSON"):
        target = {"origin": live_server.url, "registrationId": registrations[0]["registrationId"]}
        before = worker.evaluate("shown.length")
        session.send("ServiceWorker.deliverPushMessage", target | {"data": data})
        wait_for(lambda before=before: worker.evaluate("shown.length") > before, "the notification")
    first, second = older.json["title"], newer.json["title"]
    *read, unread = worker.evaluate("shown")
    assert read == [[first, "tsunami", True], [second, "tsunami", True], [second, "tsunami", False]]
    assert unread[1] != "tsunami"


def test_a_changed_subscription_is_kept_though_its_zone_has_gone(page, phone, push_service, areas):
    turn_on(page)
    areas["Harbour"].delete()
    renewed = push_service.browser()
    page.context.service_workers[0].evaluate(
        """([before, after]) => new Promise((waitUntil) => {
          const [oldSubscription, newSubscription] = [before, after].map((each) => ({ ...each, toJSON: () => each }));
          const event = new Event("pushsubscriptionchange");
          dispatchEvent(Object.assign(event, { oldSubscription, newSubscription, waitUntil }));
        })""",
        [phone.subscription, renewed.subscription],
    )
    assert list(PushSubscriber.objects.values_list("endpoint", "zones")) == [(renewed.endpoint, "")]


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("delete window.PushManager; navigator.standalone = false", "Add to Home Screen"),
        ("delete window.PushManager", "cannot show notifications"),
        ("Object.defineProperty(Notification, 'permission', { value: 'denied' })", "Notifications are blocked"),
    ],
)
def test_a_browser_that_cannot_subscribe_is_told_why(page, script, words):
    page.add_init_script(script)
    open_form(page)
    expect(page.locator("#push").get_by_text(words)).to_be_visible()


def test_the_director_tests_it_from_the_settings_page(page_for, director, phone, push_service):
    page = page_for(director, permissions=["notifications"])
    page.add_init_script(STAND_IN % json.dumps(phone.subscription))
    page.goto("/set-up/push/")
    press(page, "Turn notifications on", "Notifications are on.")
    press(page, "Send me a test", "The test is sent.")
    assert (len(push_service.sent_to(phone)), faults(page)) == (1, [])
