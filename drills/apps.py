from django.apps import AppConfig
from django.conf import settings
from django.db.models.signals import post_save


class DrillsConfig(AppConfig):
    name = "drills"

    def ready(self) -> None:
        from core import notices
        from dispatch.signals import find_successors
        from drills import made_up_sea, panel, ptwc, running, subscriptions, suspension
        from hazard.gauges import made_up
        from sop import panels, signals
        from sop.tracking import clocks

        signals.listen(signals.threat_standing, suspension.on_threat)
        signals.listen(signals.decision_made, suspension.on_decision)
        signals.listen(signals.bulletin_filed, ptwc.on_bulletin)
        signals.listen(signals.bulletin_filed, running.on_bulletin)
        signals.listen(signals.event_closed, running.on_closed)
        signals.listen(find_successors, suspension.successors)
        panels.register("top", panel.controls)
        clocks.sources.append(running.clock_of)
        made_up.foresight.append(made_up_sea.foresee)
        notices.register(panel.awaiting_first_bulletin)
        post_save.connect(subscriptions.end_when_switched_off, settings.AUTH_USER_MODEL)
