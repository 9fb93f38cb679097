from django.apps import AppConfig


class SopConfig(AppConfig):
    name = "sop"

    def ready(self) -> None:
        from core.timers import every
        from dispatch.signals import acknowledged, find_successors
        from sop import alarms, intake, last_word, signals
        from sop.console import readings

        every(1, intake.read_waiting)
        every(1, alarms.chase)
        find_successors.connect(last_word.successors)  # it only reads, and `listen` would take SQLite's write lock
        acknowledged.connect(readings.hurry)
        signals.listen(signals.threat_standing, last_word.guard_good_news)
