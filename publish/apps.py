from django.apps import AppConfig


class PublishConfig(AppConfig):
    name = "publish"

    def ready(self) -> None:
        from core import notices
        from publish import console, issuing, site
        from publish.posts import console as posts
        from publish.posts import reminders
        from publish.push import console as push
        from sop import panels, signals

        signals.listen(signals.decision_made, issuing.on_decision)
        signals.listen(signals.event_closed, issuing.on_closing)
        notices.register(console.notices)
        notices.register(site.writer.notices)
        panels.register("evidence", console.panel)
        panels.register("tasks", push.progress)
        panels.register("tasks", posts.beside_event)
        panels.reach.extend([push.reach, posts.reach])
        panels.register("top", reminders.beside_event)
        panels.register("closing", reminders.beside_event)
        panels.idle.extend([reminders.when_idle, posts.when_idle])
