from django.apps import AppConfig


class InboundConfig(AppConfig):
    name = "inbound"

    def ready(self) -> None:
        from core import notices, timers
        from inbound import communication_tests, health, panels, polling, products, quiet_routes
        from sop import panels as event_page
        from sop import signals

        timers.every(1, polling.Poller().sweep)
        timers.every(1, products.unpack_waiting)
        timers.every(10, quiet_routes.watch)
        timers.every(30, communication_tests.watch)
        signals.listen(signals.catching_up, polling.catching_up)
        signals.listen(signals.bulletin_filed, products.note_mail)
        signals.listen(signals.bulletin_filed, communication_tests.note)
        notices.register(health.notices)
        notices.register(communication_tests.notices)
        event_page.register("top", panels.communication_test)
        event_page.register("evidence", panels.enhanced_products)
