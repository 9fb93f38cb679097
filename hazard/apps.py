from django.apps import AppConfig


class HazardConfig(AppConfig):
    name = "hazard"

    def ready(self) -> None:
        from core import notices
        from hazard import feeds
        from hazard.estimates import messages, panel
        from sop import panels
        from sop.telling import estimates

        estimates.sources.append(messages.ready_for)
        panels.register("top", panel.headline)
        panels.register("evidence", panel.table)
        notices.register(feeds.notices)
