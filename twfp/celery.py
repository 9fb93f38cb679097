"""The Celery app, for `celery -A twfp worker` and for the worker that `twfp worker` and `twfp serve` run.

The rows are the truth, and a sweep finds whatever a lost task leaves. So the broker is set for speed, with no
guarantee of delivery.
"""

import os
from contextlib import ExitStack
from typing import Any

import django
from celery import Celery, bootsteps, signals
from django.apps import apps
from django.conf import settings
from django.db import close_old_connections

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "twfp.settings")

THREADS = 12  # each channel's share of batches, one for push, and one spare; each holds one database connection

# Celery's own Django support would close the database connection around every task.
app = Celery("twfp", fixups=[])
app.conf.update(
    broker_url=settings.REDIS_URL or "memory://localhost",
    broker_transport_options=(
        {"socket_connect_timeout": 1, "socket_timeout": 5, "ack_emulation": False, "max_retries": 0}
        if settings.REDIS_URL
        else {"polling_interval": 0.01}
    ),
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    task_default_queue="twfp",
    task_ignore_result=True,
    task_publish_retry=False,
    worker_concurrency=THREADS,
    worker_pool="threads",
    worker_prefetch_multiplier=0,  # with a limit, the threads pool stalls for two seconds whenever it is reached
    worker_enable_remote_control=False,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    worker_hijack_root_logger=False,
    worker_redirect_stdouts=False,
)


@signals.import_modules.connect
def _set_up_django(**_: Any) -> None:
    if not apps.ready:
        django.setup()


app.autodiscover_tasks(lambda: settings.INSTALLED_APPS)


@signals.task_prerun.connect
def _drop_dead_connections(**_: Any) -> None:
    close_old_connections()


class PeriodicJobs(bootsteps.StartStopStep):
    """Starts before the worker connects to the broker, so the jobs run even if it never can."""

    requires = ("celery.worker.components:Pool",)

    def start(self, parent: Any) -> None:
        from twfp import worker

        worker.get_ready()
        self.running = ExitStack()
        self.running.enter_context(worker.periodic_jobs())
        print(worker.RUNNING, flush=True)

    def stop(self, parent: Any) -> None:
        getattr(self, "running", ExitStack()).close()

    terminate = stop


@signals.celeryd_init.connect  # which only Celery's own command sends
def _add_periodic_jobs(**_: Any) -> None:
    app.steps["worker"].add(PeriodicJobs)
