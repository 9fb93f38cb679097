"""TWFP as its administrator runs it: real commands in their own processes, on their own data folder."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psycopg2

from tests.support.processes import PATIENCE, Process, free_port
from tests.support.ready_made import ready_made

ROOT = Path(__file__).resolve().parents[2]
PASSWORD = "a long test password"


class Installation:
    def __init__(self, folder: Path, program=(sys.executable, ROOT / "manage.py"), **settings):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.home = folder / "home"
        self.program = program
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.processes = []
        ours = ("TWFP_", "TWILIO_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.env |= {"TWFP_HOME": str(self.home), "TWFP_PASSWORD": PASSWORD} | settings

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.kill()

    def run(self, *arguments, check=True, input=None, **settings):
        done = subprocess.run(
            [*self.program, *map(str, arguments)],
            env=self.env | settings,
            cwd=self.folder,
            input=input or "",
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
        assert not (check and done.returncode), done.stderr
        return done

    def shell(self, code):
        """Run Python against this installation. What the code assigns to `result` comes back, through JSON."""
        script = f"import json\nresult = None\n{code}\nprint(json.dumps(result, default=str))"
        return json.loads(self.run("shell", "--verbosity=0", "-c", script).stdout.splitlines()[-1])

    def sql(self, query):
        if "DATABASE_URL" not in self.env:
            database = sqlite3.connect(self.home / "twfp.db", timeout=60)
        else:
            database = psycopg2.connect(self.env["DATABASE_URL"])
        with closing(database):
            cursor = database.cursor()
            cursor.execute(query)
            return cursor.fetchall()

    def start(self, *arguments):
        log = self.folder / f"{len(self.processes) + 1}-{arguments[0]}.log"
        self.processes.append(Process([*self.program, *arguments], log, env=self.env, cwd=self.folder))
        return self.processes[-1]

    def migrated(self):
        """Start from a copy of the run's migrated SQLite database. PostgreSQL's is `new_database(migrated=True)`."""
        if "DATABASE_URL" not in self.env and not (self.home / "twfp.db").exists():
            made = ready_made("sqlite", lambda folder: Installation(folder).run("migrate"))
            self.home.mkdir(mode=0o700, exist_ok=True)
            for file in (made / "home").glob("twfp.db*"):
                shutil.copy(file, self.home)
        return self

    def setup(self, *arguments):
        """Barbados, with the account `director` and PASSWORD."""
        self.migrated().run("setup", "--country", "BB", "--director", "director", *arguments)

    def serve(self, port=None):
        return self.start("serve", "--port", port or self.port).wait_to_say("is serving at")

    def worker(self):
        return self.start("worker").wait_to_say("worker is running")

    def demo(self):
        return self.start("demo", "--port", self.port).wait_to_say("is serving at")

    def logs(self):
        return "\n".join(f"--- {process.log.name}\n{process.output}" for process in self.processes)
