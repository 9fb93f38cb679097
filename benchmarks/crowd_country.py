"""A country with an alert in force, which can be put back as it was far sooner than it can be set up again."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager

import psycopg2

from benchmarks.fan_out import PROVIDER_SECONDS, SIGN_IN
from demo.provider import FakeTwilio
from tests.support.caddy import start_caddy
from tests.support.deployment import Deployment
from tests.support.processes import free_port, wait_for

# An earlier alert gives the crowd something to read. Nobody is told of it, so every text belongs to the fan-out.
_ALERT = """
from django.utils import timezone
from bulletins.samples import sample
from contacts.models import Contact, Staff
from sop.deciding.decisions import decide
from sop.receiving.intake import receive
director = Staff.objects.get()
Contact.objects.update(retired_at=timezone.now())
[receipt] = receive(sample("minor", timezone.now()).encode(), route="paste", trusted=True, by=director)
event = receipt.bulletin.event
event.refresh_from_db()
decide(event, "clear_beaches", by=director, revision=event.revision, reason="Benchmark")
Contact.objects.update(retired_at=None)
"""


class AlertedCountry:
    def __init__(self, deployment: Deployment) -> None:
        self.deployment = deployment
        deployment.shell(_ALERT)
        self.cookies: list[str] = deployment.shell(SIGN_IN)
        self._stop()
        self._home = shutil.copytree(
            deployment.home, deployment.folder / "saved", ignore=shutil.ignore_patterns("public")
        )
        self._database = deployment.env.get("DATABASE_URL", "").rpartition("/")[2]

    @contextmanager
    def afresh(self, behind_caddy: bool = False) -> Iterator[tuple[Deployment, int]]:
        """New processes and a new provider, on a copy of the data, and the port at which everyone reaches them."""
        country = self.deployment
        shutil.rmtree(country.home)
        shutil.copytree(self._home, country.home)
        if not country.embedded:
            self._copy_database()
            country.redis.empty()
        vars(country).pop("threat", None)  # so that it is dated to now
        with FakeTwilio(delay=PROVIDER_SECONDS, callbacks=False) as country.provider:
            country.env |= country.provider.environment | {"TWFP_PUBLIC_URL": country.url}
            try:
                country.webs = [country.serve()]
                country.start_workers()
                front = free_port() if behind_caddy else country.port
                if behind_caddy:
                    start_caddy(country, f"http://127.0.0.1:{front}", country.ports)
                wait_for((country.home / "public/status/index.html").exists, "the public site")
                yield country, front
            except BaseException:
                print(country.logs(), file=sys.stderr)
                raise
            finally:
                self._stop()

    def _copy_database(self) -> None:
        postgres = self.deployment.postgres
        with closing(psycopg2.connect(postgres.url())) as connection:
            connection.autocommit = True
            connection.cursor().execute("DROP DATABASE IF EXISTS copy WITH (FORCE)")
            connection.cursor().execute(f"CREATE DATABASE copy TEMPLATE {self._database}")
        self.deployment.env["DATABASE_URL"] = postgres.url("copy")

    def _stop(self) -> None:
        while self.deployment.processes:
            self.deployment.processes.pop().kill()
