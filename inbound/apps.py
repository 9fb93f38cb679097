from django.apps import AppConfig


class InboundConfig(AppConfig):
    name = "inbound"

    def ready(self) -> None:
        from core import notices
        from inbound import communication_tests, health, panels, polling, products
        from sop import panels as event_page
        from sop import signals

        signals.listen(signals.catching_up, polling.catching_up)
        signals.listen(signals.bulletin_filed, products.note_mail)
        signals.listen(signals.bulletin_filed, communication_tests.note)
        notices.register(health.notices)
        notices.register(communication_tests.notices)
        event_page.register("top", panels.communication_test)
        event_page.register("evidence", panels.enhanced_products)
