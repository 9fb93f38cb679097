from django.apps import AppConfig


class SopConfig(AppConfig):
    name = "sop"

    def ready(self) -> None:
        from dispatch.signals import acknowledged, find_successors
        from sop import last_word, signals
        from sop.console import readings

        find_successors.connect(last_word.successors)  # it only reads, and `listen` would take SQLite's write lock
        acknowledged.connect(readings.hurry)
        signals.listen(signals.threat_standing, last_word.guard_good_news)
