"""The `twfp` command, which is also `manage.py`."""

import gc
import os
import sys
from difflib import get_close_matches
from importlib import import_module

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import BaseCommand, CommandError, ManagementUtility, get_commands
from django.db import Error as DatabaseFailure

from twfp import __version__

# These work on a machine with no set-up, and leave nothing on it.
STANDALONE = {"assess", "drill_schedule", "travel_time", "help", "sea_level"}
HELP = {"--help", "-h"}


class Commands(ManagementUtility):
    """Django's own, but a mistyped command or option is refused in one line."""

    def fetch_command(self, subcommand: str) -> BaseCommand:
        if subcommand not in get_commands():
            guess = "".join(f" Did you mean {name}?" for name in get_close_matches(subcommand, get_commands(), 1))
            raise CommandError(f"There is no command {subcommand!r}.{guess} `twfp help` lists them.")
        command = super().fetch_command(subcommand)
        if self.argv[1] == subcommand:
            try:
                command.create_parser("twfp", subcommand).parse_args(self.argv[2:])
            except CommandError as error:
                fault = " ".join(str(error).removeprefix("Error: ").split())
                print(f"twfp: {fault} (see `twfp {subcommand} --help`)", file=sys.stderr)
                sys.exit(2)
        return command


def main() -> None:
    gc.set_threshold(20_000)  # at the usual 700, collecting takes a fifth of start-up and interrupts a fan-out
    arguments = sys.argv[1:] or ["help"]
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "twfp.settings")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy's spare threads would spin on the cores that send
    if arguments[0] in STANDALONE or HELP & set(arguments):
        os.environ["TWFP_STANDALONE"] = "1"
    if arguments[0] == "demo" or "--demo" in arguments[1:]:
        os.environ["TWFP_DEMO"] = "1"
    if arguments in (["--version"], ["version"]):
        print(f"TWFP {__version__} (Django {django.get_version()})")
        return
    try:
        # Django would hide a bad setting behind "Unknown command".
        import_module(os.environ["DJANGO_SETTINGS_MODULE"])
        Commands(["twfp", *arguments]).execute()
        sys.stdout.flush()
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except Exception as error:
        if "--traceback" in arguments:
            raise
        sys.exit("twfp: " + " ".join(explain(error).split()))


def explain(error: Exception) -> str:
    text = str(error)
    no_table = "no such table" in text or ("relation" in text and "does not exist" in text)
    if (isinstance(error, DatabaseFailure) and no_table) or type(error).__qualname__ == "Country.DoesNotExist":
        return "This installation is not set up. Run `twfp setup`; after an upgrade, run `twfp migrate`."
    if isinstance(error, DatabaseFailure):
        return f"The database cannot be used: {text}"
    if isinstance(error, ImproperlyConfigured | CommandError):
        return text
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return f"{type(error).__name__}: {text} (add --traceback to see where)"
