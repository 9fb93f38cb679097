from django.apps import AppConfig
from django.db.backends.signals import connection_created


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        from core import database, notices, workers

        connection_created.connect(database.limit_idle_transactions)
        notices.register(workers.notices)
