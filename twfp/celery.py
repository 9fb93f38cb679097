"""The Celery app. The broker only wakes the workers, so it is configured for speed, with no delivery guarantee."""

from typing import Any

from celery import Celery, signals
from django.conf import settings
from django.db import close_old_connections

THREADS = 8  # each holds one database connection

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
)
app.autodiscover_tasks(lambda: settings.INSTALLED_APPS)


@signals.task_prerun.connect
def _drop_dead_connections(**_: Any) -> None:
    close_old_connections()
