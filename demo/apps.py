from django.apps import AppConfig


class DemoConfig(AppConfig):
    name = "demo"

    def ready(self) -> None:
        from demo import made_up_sea, tour
        from hazard.gauges import made_up
        from sop import panels

        panels.register("top", tour.panel)
        made_up.foresight.append(made_up_sea.foresee)
