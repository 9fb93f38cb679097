"""The alarms' pages and service worker in Chromium, which has no push service here.

So a script stands in for `PushManager`, and the DevTools protocol hands the worker what the local service decrypted.
"""

import json

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from dispatch import web_push
from dispatch.models import PushDevice
from tests.dispatch.conftest import row, send, warn
from tests.support.browser import PHONE
from tests.support.processes import wait_for

STAND_IN = """(subscription => {
  const made = { ...subscription, toJSON: () => subscription, unsubscribe: async () => localStorage.clear() };
  PushManager.prototype.getSubscription = async () => (localStorage.key64 ? made : null);
  PushManager.prototype.subscribe = async ({ applicationServerKey }) => {
    localStorage.key64 = btoa(String.fromCharCode(...applicationServerKey));
    return made;
  };
})(%s)"""
SHOWN = """async () => {
  const [registration] = await navigator.serviceWorker.getRegistrations();
  return (await registration.getNotifications()).map((each) => [each.body, each.requireInteraction, each.data.url]);
}"""


@pytest.fixture
def phone(push_service, live_server, country):
    web_push.set_on(True)
    return push_service.browser()


@pytest.fixture
def partners_page(new_page, live_server, police):
    def open_page(**options):
        page = new_page(base_url=live_server.url, viewport=PHONE, **options)
        page.goto(row(warn(police, topic="earlier"), police).path)
        return page

    return open_page


def turn_on(page, phone, link):
    page.context.grant_permissions(["notifications"])
    page.add_init_script(STAND_IN % json.dumps(phone.subscription))
    page.get_by_role("link", name=link).click()
    page.get_by_role("button", name="Turn on alarms here").click()
    expect(page.get_by_text("Alarms are on for this device")).to_be_visible()
    expect(page.get_by_role("button", name="Send a test here")).to_be_visible()


def deliverer(page, origin):
    """deliver(message) gives it to the page's worker, and returns when the worker has dealt with it."""
    session, registrations = page.context.new_cdp_session(page), []
    session.on("ServiceWorker.workerRegistrationUpdated", lambda news: registrations.extend(news["registrations"]))
    session.send("ServiceWorker.enable")
    wait_for(lambda: page.evaluate("1") and registrations, "the worker", 30)
    [worker] = page.context.service_workers
    worker.evaluate("self.dealt = 0; self.addEventListener('push', () => turn.then(() => self.dealt++))")

    def deliver(message):
        before, target = worker.evaluate("self.dealt"), registrations[0]["registrationId"]
        push = {"origin": origin, "registrationId": target, "data": message.payload.decode()}
        session.send("ServiceWorker.deliverPushMessage", push)
        wait_for(lambda: worker.evaluate("self.dealt") > before, "the push", 30)

    return deliver


def assert_shown(page, *bodies):
    wait_for(lambda: sorted(body for body, *_ in page.evaluate(SHOWN)) == sorted(bodies), repr(bodies), 30)


def assert_leaves(page, deliver, messages, *bodies):
    """A busy Chromium forgets a notification that is listed before it is on the screen, so they may go again."""
    for _try in range(6):
        for message in messages:
            deliver(message)
        page.wait_for_timeout(500)
        if (shown := sorted(body for body, *_ in page.evaluate(SHOWN))) == sorted(bodies):
            break
    assert shown == sorted(bodies)


def test_a_partner_turns_it_on_and_sees_only_the_latest_order(partners_page, phone, push_service, police, live_server):
    page = partners_page(color_scheme="dark")
    turn_on(page, phone, "Get these messages as notifications too")
    key = page.evaluate("localStorage.key64").rstrip("=").replace("+", "-").replace("/", "_")
    assert key == web_push.public_key()
    assert Axe().run(page).response["violations"] == []
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    manifest = page.context.new_cdp_session(page).send("Page.getAppManifest")
    assert (manifest["errors"], manifest["manifest"]["startUrl"]) == ([], page.url)

    send(police, short="Evacuate <b>now</b>.")
    send(police, short="Close the port.", supersedes=False, purpose="ports")
    last = row(send(police, short="All clear."), police)
    by_body = {json.loads(each.payload)["body"]: each for each in push_service.accepted}  # they come in any order
    order, addition, all_clear = (by_body[body] for body in ("Evacuate <b>now</b>.", "Close the port.", "All clear."))
    deliver = deliverer(page, live_server.url)
    assert_leaves(page, deliver, [order, addition], "Evacuate <b>now</b>.", "Close the port.")
    assert_leaves(page, deliver, [all_clear], "All clear.")
    assert_leaves(page, deliver, [all_clear, order], "All clear.")  # the order comes late
    assert page.evaluate(SHOWN) == [["All clear.", True, last.path]]

    # Only a real tap may open a window, so the worker is asked which it would open.
    tap = """async () => {
      const [notification] = await registration.getNotifications();
      return new Promise((resolve) => {
        clients.openWindow = async (url) => resolve(url);
        dispatchEvent(Object.assign(new Event("notificationclick"), { notification, waitUntil() {} }));
      });
    }"""
    assert page.context.service_workers[0].evaluate(tap) == last.path
    assert_shown(page)
    last.refresh_from_db()
    assert last.acknowledged_at is None

    page.get_by_role("button", name="Turn off alarms here").click()
    expect(page.get_by_role("button", name="Turn on alarms here")).to_be_visible()
    assert not PushDevice.objects.exists()


def test_an_officer_turns_it_on_and_tests_it(page_for, officer, phone, push_service, live_server):
    page = page_for(officer)
    page.goto("/account/")
    turn_on(page, phone, "Choose your devices")
    page.get_by_role("button", name="Send a test here").click()
    expect(page.get_by_text("The push service accepted the test")).to_be_visible()
    expect(page.locator("[data-digest]")).to_be_visible()
    assert Axe().run(page).response["violations"] == []
    assert_leaves(
        page,
        deliverer(page, live_server.url),
        push_service.accepted,
        "TEST. This is only a test. Alarms reach this device.",
    )


@pytest.mark.parametrize(
    ("script", "said"),
    [
        ("delete window.PushManager", "Add to Home Screen"),
        ("Notification.requestPermission = async () => 'denied'", "has not allowed notifications"),
        ("PushManager.prototype.subscribe = () => Promise.reject(new Error())", "could not reach its push service"),
    ],
)
def test_a_browser_that_cannot_subscribe_says_why(phone, partners_page, script, said):
    page = partners_page(permissions=["notifications"])
    page.add_init_script(script)
    page.get_by_role("link", name="Get these messages as notifications too").click()
    if "delete" not in script:
        page.get_by_role("button", name="Turn on alarms here").click()
    expect(page.get_by_text(said)).to_be_visible()


def test_with_no_script_a_partner_acknowledges_and_turns_a_device_off(phone, partners_page, police):
    PushDevice.objects.create(contact=police, endpoint=phone.endpoint, p256dh=phone.p256dh, auth=phone.auth)
    page = partners_page(java_script_enabled=False)
    page.get_by_role("button", name="Acknowledge").click()
    expect(page.get_by_text("The duty officer can see")).to_be_visible()
    page.get_by_role("link", name="Get these messages as notifications too").click()
    page.get_by_role("button", name="Turn off").click()
    expect(page.get_by_text("Alarms are off for that device")).to_be_visible()
