from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, call_command
from django.db import transaction
from django.utils.translation import gettext as _

from accounts import first_run
from accounts.commands import ask_password
from bulletins.territories import TERRITORIES
from contacts.country import in_main_language
from contacts.models import Country, Staff, StandingOrder
from logbook.log import record

LONGEST_HOLD_OFF = 3600


class Command(BaseCommand):
    help = "Create the country and its Director's account. Run again, it keeps all that exists."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--country", required=True, metavar="CODE", type=str.upper, help="such as BB")
        parser.add_argument("--director", required=True, metavar="USERNAME")
        parser.add_argument("--standing-order", choices=StandingOrder.values)
        parser.add_argument("--hold-off", type=int, metavar="SECONDS")

    def handle(self, *args: str, country: str, director: str, **options: Any) -> None:
        settings = {name: options[name] for name in ("standing_order", "hold_off") if options[name] is not None}
        self.check_input(country, director, settings.get("hold_off", 0))
        call_command("migrate", verbosity=0, interactive=False)
        if existing := Country.objects.first():
            self.run_again(existing, country, director, settings)
        else:
            first_run.set_up(country, director, ask_password(director), **settings)
            self.stdout.write(f"Set up for {TERRITORIES[country].name}. Run `twfp serve` and sign in as {director}.")

    def check_input(self, code: str, username: str, hold_off: int) -> None:
        if code not in TERRITORIES:
            raise CommandError(f"{code!r} is not a territory served. Choose from {', '.join(sorted(TERRITORIES))}.")
        if not 0 <= hold_off <= LONGEST_HOLD_OFF:
            raise CommandError(f"The hold-off must be from 0 to {LONGEST_HOLD_OFF} seconds.")
        try:
            Staff._meta.get_field("username").clean(username, None)
        except ValidationError as error:
            raise CommandError(f"{username!r} cannot be a user name. {' '.join(error.messages)}") from None

    def run_again(self, country: Country, code: str, username: str, settings: dict[str, Any]) -> None:
        if country.code != code:
            raise CommandError(f"This is already set up for {country}. For another country, use another TWFP_HOME.")
        account = Staff.objects.filter(username__iexact=username).first()
        if account and not account.is_director:
            raise CommandError(f"{account.username} already has an account, which is not a Director's.")
        password = "" if account else ask_password(username)
        changes = {name: value for name, value in settings.items() if getattr(country, name) != value}
        with transaction.atomic():
            if not account:
                first_run.add_director(username, password)
            if changes:
                Country.objects.update(**changes)
                with in_main_language():
                    record("country.changed", _("Standing order changed from the command line"), **changes)
        self.stdout.write(f"Already set up for {country}; everything stored is kept.")
        self.stdout.write(f"{username} keeps the same password." if account else f"Added {username} as a Director.")
        for name, value in changes.items():
            self.stdout.write(f"--{name.replace('_', '-')} is now {value}.")
