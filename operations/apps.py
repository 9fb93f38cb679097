from django.apps import AppConfig

from core import notices


class OperationsConfig(AppConfig):
    name = "operations"

    def ready(self) -> None:
        from operations.readiness import machine, outside

        notices.register(machine.disk_notices)
        notices.register(outside.public_address_notices)
