from typing import Any

from django.core.management.commands import migrate

from core.database import without_idle_limit
from twfp import locks


class Command(migrate.Command):
    """Django's own, but processes that start together take turns."""

    def handle(self, *args: Any, **options: Any) -> None:
        with locks.for_migrating(options["database"]), without_idle_limit(options["database"]):
            super().handle(*args, **options)
