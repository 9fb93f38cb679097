from django.apps import AppConfig


class DispatchConfig(AppConfig):
    name = "dispatch"

    def ready(self) -> None:
        from core import notices, timers
        from dispatch import tasks
        from dispatch.chasing import ladder
        from dispatch.console import health
        from dispatch.sending import delivery_reports, outbox

        timers.every(1, tasks.sweep)
        timers.every(1, ladder.climb_due)
        timers.every(2, delivery_reports.poll)
        timers.every(60, outbox.prepare)
        notices.register(health.notices)
