from django.apps import AppConfig


class DispatchConfig(AppConfig):
    name = "dispatch"

    def ready(self) -> None:
        from core import notices
        from dispatch.console import health, stalls

        notices.register(stalls.notices)
        notices.register(health.notices)
