from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command

from core import timers
from demo import country, loopback, phones
from demo.clock import clock
from demo.story import playing
from twfp import locks, server
from twfp.warm_up import warm_up
from twfp.worker import working


class Command(BaseCommand):
    help = "Serves a sample country from its own data folder. Never contacts a provider or a feed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")
        parser.add_argument("--afresh", action="store_true", help="first wipe what earlier runs of the demo left")

    def handle(self, *args: Any, port: int, afresh: bool, **options: Any) -> None:
        if not settings.TWFP_DEMO:
            raise CommandError("Start it with `twfp demo`, which gives it a data folder of its own.")
        loopback.put_up()
        alone = locks.on_this_machine("demo", 2, f"The demo is already running from {settings.TWFP_HOME}.")
        # Anyone who can reach the demo can sign in, so it listens on loopback only.
        with server.listen("127.0.0.1", port) as listener, alone, server.until_stopped():
            address = server.address_of(listener)
            call_command("migrate", verbosity=0, interactive=False)
            with phones.connected(address) as exchange:
                if afresh:
                    country.start_afresh()
                else:
                    clock.resume()
                country.prepare()
                timers.every(playing.EVERY, playing.play, vital=False)
                timers.every(5, exchange.ring_out)
                warm_up()
                with working():
                    web = server.web_server(listener)
                    self.stdout.write(f"The TWFP demo is serving at {address}/")
                    self.stdout.write("Open it in a browser, and sign in as the duty officer. Ctrl-C stops it.")
                    self.stdout.flush()
                    web.run()
