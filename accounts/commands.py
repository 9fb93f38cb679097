"""Helpers for the management commands that work on an installation."""

import getpass
import os
import sys

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management import CommandError
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from accounts.first_run import is_set_up


def unapplied_migrations() -> int:
    executor = MigrationExecutor(connection)
    return len(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def has_country() -> bool:
    """Safe on a database that has no tables yet."""
    return "contacts_country" in connection.introspection.table_names() and is_set_up()


def require_installation() -> None:
    if not has_country():
        raise CommandError(f"Nothing is set up in {settings.TWFP_HOME}. Run `twfp setup` first, or set TWFP_HOME.")


def require_current_installation() -> None:
    require_installation()
    if unapplied_migrations():
        raise CommandError("The database is from an earlier release. Run `twfp migrate` first.")


def ask_password(username: str) -> str:
    """A password that meets the rules, from TWFP_PASSWORD or the terminal."""
    password = os.environ.get("TWFP_PASSWORD")
    if not password:
        if not sys.stdin.isatty():
            raise CommandError("There is no terminal to ask for the password. Set TWFP_PASSWORD.")
        try:
            password = getpass.getpass(f"Password for {username}: ")
            again = getpass.getpass("The same again: ")
        except (EOFError, KeyboardInterrupt):
            raise CommandError("No password was given.") from None
        if password != again:
            raise CommandError("The two passwords differ.")
    try:
        validate_password(password)
    except ValidationError as error:
        raise CommandError(" ".join(error.messages)) from None
    return password
