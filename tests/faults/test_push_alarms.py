"""Alarms by push, on real processes."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from tests.faults.conftest import LEASE
from tests.support.deployment import MODES
from tests.support.processes import wait_for

pytestmark = pytest.mark.slow

A_LINK = """
from contacts.models import Contact
from dispatch.releasing.releases import Message, release
message = Message(Contact.objects.first(), "Hello", "Hello", "en")
made = release(key="k", topic="t", mode="test", purpose="p", title="Hello", messages=[message], urgent=False)
result = made.notifications.get().path
"""


@pytest.mark.parametrize("mode", MODES)
def test_a_silent_push_service_delays_no_text_and_a_crash_loses_no_alarm(deploy, push_service, mode):
    trial = deploy(mode, partners=5, webs=2, settings={"TWFP_PUSH": "on", "TWFP_PUSH_ORIGINS": push_service.url})
    path, phone = f"{trial.shell(A_LINK)}/alarms", push_service.browser()
    with ThreadPoolExecutor(8) as threads:  # each may be the first to need the key
        pages = list(threads.map(requests.get, [f"http://127.0.0.1:{port}{path}" for port in trial.ports * 4]))
    [push_service.key] = {page.text.split('data-key="')[1].split('"')[0] for page in pages}
    assert requests.post(trial.url + path, {"action": "on", "subscription": json.dumps(phone.subscription)}).ok

    push_service.answering.clear()
    trial.post_threat()
    wait_for(lambda: push_service.requests and len(trial.texts()) == 5, "the texts, with the alarm unanswered")
    for worker in trial.workers:
        worker.kill()
    push_service.answering.set()
    trial.restart(after=LEASE)

    sent = "SELECT attempts FROM dispatch_delivery WHERE channel = 'push' AND status = 'sent'"
    assert wait_for(lambda: trial.sql(sent), "the alarm", pause=0.3)[0][0] > 1
    [alarm] = push_service.collect(phone)  # the repeat took the first one's place
    assert alarm.json["title"] in requests.get(trial.url + alarm.json["url"]).text
    assert phone.name not in trial.logs()
