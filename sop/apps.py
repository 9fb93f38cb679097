from django.apps import AppConfig


class SopConfig(AppConfig):
    name = "sop"

    def ready(self) -> None:
        from dispatch import signals as outbox
        from dispatch.signals import acknowledged, describe_threats, find_successors
        from sop import signals
        from sop.console import readings
        from sop.telling import last_word, other_threats
        from sop.tracking import partner_news

        signals.listen(find_successors, last_word.successors)
        signals.listen(describe_threats, other_threats.for_a_rehearsal)
        signals.listen(outbox.find_watched_topics, partner_news.watched_topics)
        signals.listen(outbox.find_zones_to_clear, partner_news.zones_to_clear)
        signals.listen(outbox.find_own_words, partner_news.own_words)
        acknowledged.connect(readings.hurry)
        signals.listen(signals.threat_standing, last_word.guard_good_news)
