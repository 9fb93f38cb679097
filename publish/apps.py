from django.apps import AppConfig


class PublishConfig(AppConfig):
    name = "publish"

    def ready(self) -> None:
        from core import notices, timers
        from publish import console, issuing, site
        from sop import panels, signals

        signals.listen(signals.decision_made, issuing.on_decision)
        signals.listen(signals.event_closed, issuing.on_closing)
        timers.every(2, issuing.sweep)
        timers.every(60, issuing.prepare)
        timers.every(site.CHECK_EVERY, site.writer.keep_current)
        notices.register(console.notices)
        notices.register(site.writer.notices)
        panels.register("evidence", console.panel)
