"""The production layout as it ships: deploy/Caddyfile, with real HTTPS, in front of two web processes."""

import re
from contextlib import ExitStack, suppress

import pytest
import requests

from tests.support.caddy import start_caddy
from tests.support.deployment import Deployment
from tests.support.installation import PASSWORD
from tests.support.processes import MissingProgram, free_port, wait_for

pytestmark = pytest.mark.slow
HEADERS = [
    *("Content-Type", "Cache-Control", "Access-Control-Allow-Origin", "Content-Security-Policy"),
    *("Strict-Transport-Security", "X-Content-Type-Options", "Referrer-Policy"),
]
EVACUATE = """
from contacts.models import Staff
from sop.deciding.decisions import decide
from sop.models import Event
event = Event.objects.get()
decide(event, "evacuate_all", by=Staff.objects.get(), revision=event.revision)
"""


@pytest.fixture
def site(tmp_path):
    site = Deployment(tmp_path, "production", 3, webs=2, workers=1, public_url=f"https://localhost:{free_port()}")
    with ExitStack() as stack:
        try:
            stack.enter_context(site)
            site.caddy = start_caddy(site, site.public_url, site.ports)
        except MissingProgram as error:
            pytest.skip(str(error))
        stack.callback(lambda: print(site.logs()[-10_000:]))
        site.browser = stack.enter_context(requests.Session())
        site.browser.trust_env, site.browser.verify = False, str(tmp_path / "caddy/pki/authorities/local/root.crt")
        site.get = lambda path: site.browser.get(site.public_url + path, timeout=60)
        wait_for(lambda: answers(site), "HTTPS")
        yield site


def answers(site):
    with suppress(requests.ConnectionError):
        return site.get("/healthz").ok


def test_a_warning_is_worked_over_https_and_the_public_site_outlives_every_process(site):
    # In the compose file, Caddy's check comes under a name that TWFP does not know.
    check = requests.get(
        f"{site.url}/status/style.css", headers={"Host": "web1:8000"}, allow_redirects=False, timeout=60
    )
    assert check.status_code == 200

    form = site.get("/")
    [token] = set(re.findall(r'name="csrfmiddlewaretoken" value="(\w+)"', form.text))
    fields = {"username": "director", "password": PASSWORD, "csrfmiddlewaretoken": token}
    signed_in = site.browser.post(form.url, fields, headers={"Origin": site.public_url}, timeout=60)
    assert signed_in.url == site.public_url + "/" and "Strict-Transport-Security" in signed_in.headers

    bearer = {"Authorization": f"Bearer {site.token}"}
    posted = site.browser.post(site.public_url + "/api/v1/bulletins", site.threat, headers=bearer, timeout=60)
    assert posted.status_code == 201
    wait_for(lambda: len(site.provider.texts()) == 3, "the texts")
    site.webs[0].kill()

    def post(url, fields, headers):
        response = site.browser.post(url, fields, headers=headers, timeout=60)
        return response.status_code, response.text

    text, site.provider.post = site.provider.texts()[0], post
    assert all(site.provider.report(text, "delivered") in (200, 204) for _ in range(10))
    assert text.link.startswith(site.public_url) and post(text.link, {"note": "Siren 3 has failed"}, {})[0] == 200
    assert site.sql("SELECT note FROM dispatch_notification WHERE delivered_at < acknowledged_at") == [
        ("Siren 3 has failed",)
    ]
    assert "Siren 3 has failed" in site.get("/").text

    # With no worker left, the last web process publishes a decision. The files then outlive it too.
    site.workers[0].kill()
    site.shell(EVACUATE)
    wait_for(lambda: "leave all coasts now" in site.get("/status/").text, "the warning to be published")
    [message] = re.findall(rf'href="{site.public_url}(/cap/messages/[^"]+)"', site.get("/cap/feed.xml").text)
    addresses = ["/status/", "/status/en/", "/status/style.css?1", "/status/age.js", "/cap/feed.xml", message]
    direct = {"Host": site.public_url.removeprefix("https://"), "X-Forwarded-Proto": "https"}
    own = [requests.get(f"http://127.0.0.1:{site.ports[1]}{each}", headers=direct, timeout=60) for each in addresses]
    assert [site.get(each).status_code for each in ("/status/fr/", "/status/../.writing.lock")] == [404, 404]
    site.webs[1].kill()
    assert site.get("/status").url == site.public_url + "/status/"
    for address, expected in zip(addresses, own, strict=True):
        answer = site.get(address)
        assert answer.ok and answer.text[:30] == expected.text[:30], address
        assert [answer.headers[name] for name in HEADERS] == [expected.headers[name] for name in HEADERS], address

    # A request that the proxy could not pass on must not leave a partner's link in its log.
    assert post(text.link, {}, {})[0] in (502, 503)
    site.caddy.stop()
    assert "http.log.error" in site.caddy.output
    assert text.link.rpartition("/")[2] not in site.logs()
