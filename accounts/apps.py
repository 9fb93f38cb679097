from django.apps import AppConfig
from django.conf import settings
from django.contrib.auth.signals import user_logged_in, user_logged_out
from django.db.models.signals import pre_save


class AccountsConfig(AppConfig):
    name = "accounts"

    def ready(self) -> None:
        from accounts import sessions, sign_in_forms
        from contacts import passwords

        user_logged_in.connect(sessions.opened)
        user_logged_out.connect(sessions.closed)
        pre_save.connect(sessions.end_on_switch, settings.AUTH_USER_MODEL)
        passwords.guards.append(sign_in_forms.limit_password_tries)
