"""A whole country on real processes, with a standing order and a fake provider, for fault tests and benchmarks."""

import time
from collections import Counter
from contextlib import ExitStack
from datetime import UTC, datetime
from functools import cached_property

import requests

from bulletins.samples import sample
from demo.provider import FakeTwilio
from tests.support.installation import Installation
from tests.support.processes import free_port
from tests.support.services import Postgres, Redis

MODES = ("embedded", "production")
# One text each and no chasing, so that any second text is a repeat.
TEXTS_ONLY = {"call_at_once": False, "again": None, "other_numbers": None, "deputy": None, "radio": 900}

_SEED = """
from django.core.management import call_command
from accounts import tokens
from contacts.models import Contact
from dispatch.models import Ladder
call_command("setup", "--country=BB", "--director=director", "--standing-order=authorities")
Contact.objects.bulk_create(
    Contact(attachment="A", organisation=f"Partner {{index}}", mobile=number) for index, number in enumerate({numbers})
)
Ladder.objects.update_or_create(id=1, defaults={ladder})
result = tokens.issue("bulletins")
"""


def partner_numbers(count):
    """Each area code keeps a hundred numbers for fiction."""
    return [f"+1{220 + index // 100}55501{index % 100:02}" for index in range(count)]


class Deployment(Installation):
    """In production mode it has PostgreSQL, Redis, and as many web processes and workers as are asked for."""

    def __init__(
        self, folder, mode, partners, *, webs=1, workers=2, ladder=None, durable=False, public_url="", settings=None
    ):
        super().__init__(folder, **{"TWILIO_SMS_PER_SECOND": "0", "TWILIO_CALLS_PER_SECOND": "0"} | (settings or {}))
        self.embedded = mode == "embedded"
        self.numbers = partner_numbers(partners)
        self.ports = [self.port] + [free_port() for _ in range(0 if self.embedded else webs - 1)]
        self.worker_count, self.ladder, self.durable = workers, ladder or {}, durable
        self.public_url = public_url or self.url
        self.stack = ExitStack()

    def __enter__(self):
        with self.stack as stack:
            self.provider = stack.enter_context(FakeTwilio(port=free_port(), delay=0.15, callbacks=False))
            self.env |= self.provider.environment | {"TWFP_PUBLIC_URL": self.public_url}
            if not self.embedded:
                self.postgres = stack.enter_context(Postgres(self.durable))
                self.redis = stack.enter_context(Redis())
                self.env |= {"DATABASE_URL": self.postgres.new_database(migrated=True), "REDIS_URL": self.redis.url}
            stack.push(super().__exit__)
            self.token = self.migrated().shell(_SEED.format(numbers=self.numbers, ladder=self.ladder))
            self.webs = [self.start("serve", "--port", port) for port in self.ports]
            self.start_workers()
            for web in self.webs:
                web.wait_to_say("is serving at")
            self.stack = stack.pop_all()
        return self

    def __exit__(self, *_):
        self.stack.close()

    def start_workers(self):
        """Set `workers` to the processes that send. Embedded, that is the web process."""
        if not self.embedded:
            self.workers = [self.start("worker") for _ in range(self.worker_count)]
            for worker in self.workers:
                worker.wait_to_say("worker is running")
            return
        if self.webs[0].child.poll() is not None:
            self.webs = [self.serve()]
        self.workers = self.webs

    @cached_property
    def threat(self):
        return sample("threat", datetime.now(UTC))

    def post_threat(self, port=None):
        """Post a threat bulletin, on which the standing order tells every partner. Returns when it was posted."""
        url, body = f"http://127.0.0.1:{port or self.port}/api/v1/bulletins", self.threat
        posted = time.time()
        response = requests.post(url, body, headers={"Authorization": f"Bearer {self.token}"}, timeout=60)
        assert response.status_code in (200, 201), response.text
        return posted

    def texts(self):
        """How many texts each partner has had."""
        return Counter(item.to for item in self.provider.texts())
