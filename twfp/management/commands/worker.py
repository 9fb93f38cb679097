import time
from typing import Any

from django.core.management import BaseCommand

from twfp import worker
from twfp.server import until_stopped


class Command(BaseCommand):
    help = "Runs the worker and the timers, where REDIS_URL is set. Several may run."

    def handle(self, *args: Any, **options: Any) -> None:
        with until_stopped():
            worker.get_ready()
            with worker.working():
                self.stdout.write(worker.RUNNING)
                self.stdout.flush()
                # A signal that another thread takes, or that comes as a sleep begins, does not end that sleep.
                while True:
                    time.sleep(0.5)
