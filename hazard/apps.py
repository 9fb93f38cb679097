from django.apps import AppConfig


class HazardConfig(AppConfig):
    name = "hazard"

    def ready(self) -> None:
        from core import notices
        from hazard import feeds
        from hazard.estimates import messages, panel
        from hazard.views import earthquakes, sources
        from sop import panels
        from sop.telling import estimates

        estimates.sources.append(messages.ready_for)
        panels.register("top", panel.headline)
        panels.register("evidence", panel.table)
        notices.register(feeds.notices)
        panels.idle.append(earthquakes.idle_panel)
        panels.register("top", earthquakes.source_panel)
        panels.register("evidence", earthquakes.feeds_panel)
        panels.felt_fields.append(panels.FeltFields(sources.draw_on_felt_report, sources.save_from_felt_report))
