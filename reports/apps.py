from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        from reports import panel
        from reports.situation import panel as situation
        from sop import panels

        panels.register("top", panel.above)
        panels.register("tasks", panel.tasks)
        panels.register("evidence", panel.below)
        panels.register("tools", situation.link)
