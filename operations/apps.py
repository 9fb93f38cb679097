from django.apps import AppConfig

from core import notices


class OperationsConfig(AppConfig):
    name = "operations"

    def ready(self) -> None:
        from operations.handing_over import duty
        from operations.idle import cards
        from operations.readiness import machine, outside
        from sop import panels

        panels.idle[:0] = [cards.on_duty, cards.routes_in, cards.channels_out, cards.last_bulletin, cards.next_drill]
        notices.register(duty.notices)
        notices.register(machine.disk_notices)
        notices.register(outside.public_address_notices)
