from django.apps import AppConfig


class HazardConfig(AppConfig):
    name = "hazard"

    def ready(self) -> None:
        from core import notices
        from hazard import feeds

        notices.register(feeds.notices)
