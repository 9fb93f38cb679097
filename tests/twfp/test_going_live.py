"""One installation, from empty to a wholly green readiness page, by its own pages and behind Caddy's HTTPS."""

import json
import re
import sys
from contextlib import ExitStack, suppress
from datetime import UTC, datetime, timedelta

import pytest
import requests

from bulletins.samples import sample
from demo.provider import FakeTwilio
from tests.dispatch.conftest import words
from tests.dispatch.servers import MailServer, Web
from tests.inbound.helpers import SENDER, mail
from tests.support import own_name
from tests.support.caddy import start_caddy
from tests.support.dovecot import Dovecot
from tests.support.installation import PASSWORD, Installation
from tests.support.processes import MissingProgram, free_port, wait_for

pytestmark = pytest.mark.slow
PARTNERS = [("A", role) for role in ("dmo", "police", "fire", "defence", "coast_guard")] + [
    (each, "") for each in "CDE"
]


class Site(Installation):
    def __init__(self, folder):
        super().__init__(folder, [sys.executable, "-P", own_name.__file__])
        self.public_url = f"https://{own_name.NAME}:{free_port()}"
        root = str(folder / "caddy/pki/authorities/local/root.crt")
        self.env |= {"TWFP_PUBLIC_URL": self.public_url, "REQUESTS_CA_BUNDLE": root, "no_proxy": "*"}
        self.browser = requests.Session()
        self.browser.trust_env, self.browser.verify = False, root

    def get(self, path):
        return self.browser.get(self.public_url + path, timeout=60)

    def submit(self, path, **fields):
        headers = {"Origin": self.public_url, "X-CSRFToken": self.browser.cookies["csrftoken"]}
        answer = self.browser.post(self.public_url + path, fields, headers=headers, timeout=120)
        assert answer.ok and "error-summary" not in answer.text, f"{path}: {words(answer.text)}"
        return answer

    def call_back(self, url, fields, headers):
        answer = requests.post(
            url, fields, headers=headers, verify=self.browser.verify, proxies={"https": ""}, timeout=60
        )
        return answer.status_code, answer.text

    def answers(self):
        with suppress(requests.ConnectionError):
            return self.get("/healthz").ok


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setattr("socket.getaddrinfo", own_name.look_up)
    with ExitStack() as stack:
        try:
            mailbox, provider = stack.enter_context(Dovecot()), stack.enter_context(FakeTwilio())
            site = stack.enter_context(Site(tmp_path))
            site.mailbox, site.provider, provider.post = mailbox, provider, site.call_back
            site.smtp, site.gateway, site.monitor = (stack.enter_context(each()) for each in (MailServer, Web, Web))
            site.env |= {"TWILIO_BASE_URL": provider.url, "SSL_CERT_FILE": str(mailbox.certificate)}
            site.server = site.serve()
            start_caddy(site, site.public_url, [site.port])
        except MissingProgram as error:
            pytest.skip(str(error))
        wait_for(site.answers, "HTTPS")
        yield site


def set_up_people(site):
    site.submit("/directory/staff/new/", username="officer", name="Duty officer", role="officer", is_active="on",
                mobile="246 555 0190", new_password=PASSWORD)  # fmt: skip
    site.submit("/directory/staff/1/", username="director", role="director", is_active="on", mobile="246 555 0191")
    today = datetime.now(UTC).date()
    site.submit("/directory/roster/new/", primary=2, starts=today - timedelta(days=2), ends=today + timedelta(days=9))
    for index, (attachment, role) in enumerate(PARTNERS):
        partner = {"attachment": attachment, "role": role, "mobile": f"246 555 010{index}"}
        site.submit("/directory/new/", organisation=f"Partner {index}", **partner)


def set_up_the_mailbox(site):
    mailbox = site.mailbox.settings | {"name": "E-mail", "address": "127.0.0.1", "mail_folder": "INBOX"}
    trust = {"senders": SENDER, "checked_by": "mx.office.example", "own_hops": 0}
    site.submit("/routes/add/mailbox/", **mailbox, **trust, every_seconds=1)
    site.submit("/routes/1/switch/", to="on")
    site.mailbox.deliver(mail(sample("minor", datetime.now(UTC))))


def set_up_and_test_the_channels(site):
    twilio = site.provider
    account = {"twilio_account_sid": twilio.account_sid, "twilio_auth_token": twilio.auth_token}
    site.submit("/channels/twilio/", **account, twilio_from=twilio.number, sms_per_second=10, calls_per_second=10)
    site.submit("/channels/account/")
    site.submit("/channels/gateway/", gateway_url=site.gateway.url + "/?to={to}&text={text}")
    server = {"smtp_host": "127.0.0.1", "smtp_port": site.smtp.port, "smtp_security": "none"}
    site.submit("/channels/smtp/", **server, smtp_from="twfp@example.org")
    site.submit("/channels/test/", mobile="246 555 0191", ring="on", email="director@example.org")
    twilio.answer(wait_for(lambda: twilio.calls("+12465550191"), "the test call")[0], "1")
    site.submit("/channels/weekly/", network="Mobile network", mobile="246 555 0170")
    text = wait_for(lambda: site.gateway.received, "the gateway's test text")[0].fields["text"]
    assert site.call_back(text.split()[-1], {}, {})[0] == 200


def test_from_empty_to_wholly_green(site):
    def not_green():
        checks = json.loads(site.run("doctor", "--json", check=False).stdout)
        print(*(f"{check['key']}: {check['finding']}" for check in checks if check["state"] != "good"), sep="\n")
        return {check["key"]: check["state"] for check in checks if check["state"] != "good"}

    first_run = re.search(rf"{site.public_url}(/first-run/\S+)", site.server.output)[1]
    site.get(first_run)
    site.submit(first_run, country="BB", username="director", password=PASSWORD, again=PASSWORD)
    assert "Not ready" in site.get("/readiness/").text

    set_up_people(site)
    set_up_and_test_the_channels(site)
    site.submit("/readiness/monitor/", url=site.monitor.url)
    plan = {"title": "First drill", "minutes": 60, "trigger": "time", "type": "drill"}
    drill = site.submit("/drills/add/", **plan, scheduled_at=datetime.now(UTC).date() + timedelta(days=3))
    site.submit(drill.url.removeprefix(site.public_url) + "start/")
    set_up_the_mailbox(site)  # only now, because its threat would keep the drill from starting
    site.submit("/manual/print/")
    site.run("backup", site.folder / "first.twfp")

    extras = ("safe_places", "public_pages", "public_map", "push", "public_channels", "whatsapp", "languages")
    wait_for(lambda: not_green() == dict.fromkeys(extras, "off"), "every check to be green", timeout=30, pause=1)
    page = words(site.get("/readiness/").text)
    assert "Ready." in page and page.count("Not in use") == len(extras)
