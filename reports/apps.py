from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        from reports import panel
        from sop import panels

        panels.register("top", panel.above)
        panels.register("evidence", panel.below)
        panels.register("tools", panel.situation)
