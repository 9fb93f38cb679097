from django.apps import AppConfig


class HazardConfig(AppConfig):
    name = "hazard"

    def ready(self) -> None:
        from core import notices
        from hazard import feeds
        from hazard.estimates import messages, panel
        from hazard.gauges import alarms as wave_alarms
        from hazard.gauges import panels as gauges
        from hazard.views import earthquakes, sources
        from sop import panels
        from sop.telling import estimates

        estimates.sources.append(messages.ready_for)
        panels.register("top", gauges.contradiction)
        panels.register("top", panel.headline)
        panels.register("evidence", panel.table)
        notices.register(feeds.notices)
        panels.idle.append(earthquakes.idle_panel)
        panels.register("top", earthquakes.source_panel)
        panels.register("evidence", earthquakes.feeds_panel)
        panels.felt_fields.append(panels.FeltFields(sources.draw_on_felt_report, sources.save_from_felt_report))

        panels.register("decision", gauges.contradiction)
        panels.register("gauges", gauges.gauges)
        panels.register("under_grounds", gauges.against_all_clear)
        panels.register("beside_grounds", gauges.all_clear)
        notices.register(wave_alarms.notices)
