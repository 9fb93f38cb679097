"""Locks between processes. Each dies with the process that holds it."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.conf import settings
from django.core.management import CommandError
from django.db import connections
from filelock import FileLock, Timeout

_MIGRATION = int.from_bytes(b"twfp")


@contextmanager
def on_this_machine(name: str, patience: float, refusal: str) -> Iterator[None]:
    try:
        held = FileLock(settings.TWFP_HOME / f"{name}.lock").acquire(patience)
    except Timeout as error:
        raise CommandError(refusal) from error
    with held:
        yield


@contextmanager
def for_migrating(alias: str) -> Iterator[None]:
    if connections[alias].vendor == "postgresql":
        with closing(connections.create_connection(alias)) as holder, holder.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION])
            yield
    else:
        with on_this_machine("migrate", 600, "Another process has been migrating for ten minutes."):
            yield
