"""Throwaway PostgreSQL and Redis servers."""

import itertools
import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

import psycopg2
import redis

from tests.support.installation import Installation
from tests.support.processes import MissingProgram, Process, free_port
from tests.support.ready_made import ready_made


class Service:
    def __init__(self):
        self.port = free_port()
        self.folder = Path(tempfile.mkdtemp(prefix="twfp-service-"))
        self.process = None

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        if self.process:
            self.crash()
        shutil.rmtree(self.folder)


class Postgres(Service):
    def __init__(self, durable=False):
        """A durable server waits for the disk, as a real one does."""
        debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        initdb = debian[-1] if debian else shutil.which("initdb")
        if not initdb:
            raise MissingProgram("PostgreSQL is not installed")
        super().__init__()
        self.programs = Path(initdb).resolve().parent
        self.durable = durable
        self.numbers = itertools.count(1)
        self.options = {"cwd": self.folder}
        if os.geteuid() == 0:  # which PostgreSQL refuses to be
            self.options |= {"user": "postgres", "group": "postgres", "extra_groups": []}
        shutil.copytree(ready_made("postgres", self._make_data), self.folder / "data")
        self._hand_over()

    def _make_data(self, kept):
        """A data folder that holds the database `migrated`."""
        self._hand_over()
        arguments = ["data", "--username=twfp", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"]
        subprocess.run([self.programs / "initdb", *arguments], check=True, stdout=subprocess.DEVNULL, **self.options)
        self.start()
        try:
            self._execute("CREATE DATABASE migrated")
            Installation(self.folder / "migrating", DATABASE_URL=self.url("migrated")).run("migrate")
        finally:
            self.process.stop(signal.SIGINT)
        shutil.move(self.folder / "data", kept)

    def _hand_over(self):
        if "user" in self.options:
            subprocess.run(["chown", "-R", "postgres", self.folder], check=True)

    def start(self):
        command = [self.programs / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", self.port, "-k", ""]
        self.process = Process(command + ([] if self.durable else ["-F"]), self.folder / "log", **self.options)
        self.process.wait_to_say("ready to accept connections")

    def crash(self):
        """Stop at once, with no checkpoint, so that the next start has to recover."""
        self.process.stop(signal.SIGQUIT)

    def url(self, database="postgres"):
        return f"postgres://twfp@127.0.0.1:{self.port}/{database}"

    def new_database(self, migrated=False):
        """Make a database with no rows, and return its DATABASE_URL."""
        name = f"twfp_{next(self.numbers)}"
        self._execute(f"CREATE DATABASE {name} TEMPLATE {'migrated' if migrated else 'template1'}")
        return self.url(name)

    def _execute(self, statement):
        with closing(psycopg2.connect(self.url())) as connection:
            connection.autocommit = True
            connection.cursor().execute(statement)


class Redis(Service):
    def __init__(self):
        if not shutil.which("redis-server"):
            raise MissingProgram("Redis is not installed")
        super().__init__()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", self.port, "--save", ""]
        self.process = Process(command, self.folder / "log", cwd=self.folder)
        self.process.wait_to_say("Ready to accept connections")

    def crash(self):
        self.process.kill()

    def empty(self):
        with redis.Redis.from_url(self.url) as client:
            client.flushall()
