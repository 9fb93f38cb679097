from typing import Any

from django.core.management.base import BaseCommand, CommandError
from filelock import Timeout

from hazard.estimates import places
from hazard.travel import child


class Command(BaseCommand):
    help = "Prepare our places' travel times on this machine. A worker does so by itself on its own machine."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(f"Places to prepare: {len(places.unprepared())}.")
        try:
            places.prepare(lambda done, total: self.stdout.write(f"{100 * done // total}%"))
        except Timeout:
            raise CommandError("A worker on this machine is preparing them now.") from None
        except child.Failed as error:
            raise CommandError(f"They could not be prepared: {error}") from None
        self.stdout.write("All are prepared.")
