from django.apps import AppConfig


class DrillsConfig(AppConfig):
    name = "drills"

    def ready(self) -> None:
        from drills import panel, ptwc, running, suspension
        from sop import panels, signals

        signals.listen(signals.threat_standing, suspension.on_threat)
        signals.listen(signals.decision_made, suspension.on_decision)
        signals.listen(signals.bulletin_filed, ptwc.on_bulletin)
        signals.listen(signals.bulletin_filed, running.on_bulletin)
        signals.listen(signals.event_closed, running.on_closed)
        panels.register("top", panel.controls)
