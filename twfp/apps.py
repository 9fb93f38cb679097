from django.apps import AppConfig


class TwfpConfig(AppConfig):
    name = "twfp"

    def ready(self) -> None:
        import twfp.schedule  # noqa: F401
        from twfp.celery import app

        app.set_default()  # so that every thread's shared tasks use it
