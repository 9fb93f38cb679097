from django.apps import AppConfig


class DispatchConfig(AppConfig):
    name = "dispatch"

    def ready(self) -> None:
        from core import notices
        from dispatch.console import health, report_strip, stalls

        notices.register(report_strip.notices)
        notices.register(stalls.notices)
        notices.register(health.notices)
