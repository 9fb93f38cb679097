from contextlib import suppress

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

from tests.publish.map.conftest import write

IN_TOWN, INLAND = (-59.61, 13.10), (-59.57, 13.16)

# Whether the worker in control is the server's present one, and the phone holds all that it lists.
_KEPT = """async () => {
  const script = await (await fetch("/status/worker.js")).text();
  const { shared, languages } = JSON.parse(script.match(/const KEPT = (.*);/)[1]);
  const wanted = [...shared, ...languages[document.documentElement.lang]].map(([address]) => address);
  wanted.push("/status/last-seen");
  const held = await (await caches.open("twfp-public")).keys();
  const worker = await navigator.serviceWorker.ready;
  return Boolean(navigator.serviceWorker.controller) && !worker.installing && !worker.waiting &&
    JSON.stringify(held.map(({ url }) => url.slice(location.origin.length)).sort()) === JSON.stringify(wanted.sort());
}"""


def opened(page, address="/status/"):
    write()
    page.goto(address)
    expect(page.locator("path.land")).to_be_attached()


def wait_until_kept(page):
    """A new worker can be left waiting for the old. Stop both, as a phone soon would, and visit again."""
    for _visit in range(3):
        for _ in range(100):
            if page.evaluate(_KEPT):
                return
            page.wait_for_timeout(100)
        session = page.context.new_cdp_session(page)
        session.send("ServiceWorker.enable")
        session.send("ServiceWorker.stopAllWorkers")
        session.detach()
        with suppress(PlaywrightTimeout):
            page.reload(timeout=15_000)
    raise AssertionError("The phone does not hold the files that the worker lists")


def refresh(page):
    write()
    page.evaluate("check()")


def asked_at(page, point, kind, accuracy=10):
    """Press the button there, and see that the answer is of that kind."""
    page.context.set_geolocation({"longitude": point[0], "latitude": point[1], "accuracy": accuracy})
    page.locator("[data-part=locate]").click()
    answer = page.locator("[data-part=answer]")
    expect(answer).to_have_attribute("data-kind", kind)
    return answer
