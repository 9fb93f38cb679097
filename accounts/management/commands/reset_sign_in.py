from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import transaction
from django.utils.translation import gettext as _

from accounts import two_factor
from accounts.commands import ask_password, require_current_installation
from accounts.models import Attempt
from contacts.country import in_main_language
from contacts.models import Staff
from logbook.log import record


class Command(BaseCommand):
    help = "Let someone back in: switch off their two-factor sign-in and forget all failed tries."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--password", action="store_true", help="also set one, asked for or from TWFP_PASSWORD")

    def handle(self, *args: str, username: str, password: bool, **options: Any) -> None:
        require_current_installation()
        person = Staff.objects.filter(username=username).first()
        if person is None:
            raise CommandError(f"There is no account named {username!r}.")
        if not person.is_active:
            raise CommandError(f"{username}'s account is switched off. A Director can switch it on.")
        if password:
            person.set_password(ask_password(username))
        with transaction.atomic(), in_main_language():
            person.save(update_fields=["password"])
            two_factor.turn_off(person)
            Attempt.objects.all().delete()
            summary = _("Sign-in for %(name)s reset from the command line") % {"name": username}
            record("account.reset", summary, new_password=password)
        self.stdout.write(f"{username} can now sign in with {'the new' if password else 'their'} password alone.")
