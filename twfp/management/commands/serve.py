from argparse import ArgumentParser
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.management import BaseCommand, call_command

from accounts import first_run
from twfp import server
from twfp.warm_up import warm_up
from twfp.worker import publishing, working


class Command(BaseCommand):
    help = "Migrates and serves. Without REDIS_URL it also runs the worker and the timers."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: 127.0.0.1)")
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        with server.listen(host, port) as listener, server.until_stopped():
            address = server.address_of(listener)
            settings.ALLOWED_HOSTS += [host, urlsplit(address).netloc.rpartition(":")[0]]
            call_command("migrate", verbosity=0, interactive=False)
            warm_up()
            is_set_up = first_run.is_set_up()
            with publishing() if settings.REDIS_URL else working():
                web = server.web_server(listener)
                self.stdout.write(f"TWFP is serving at {address}/")
                if not is_set_up:
                    link = first_run.link(settings.TWFP_PUBLIC_URL or address)
                    self.stdout.write(f"To choose the country and make the Director's account, open {link}")
                self.stdout.flush()
                web.run()
