"""What is slow to make and is only ever copied, such as a migrated database. Each is made once for the whole run."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

from filelock import FileLock


def run_folder():
    """Workers of pytest-xdist inherit it through the environment."""
    if "TEST_RUN_FOLDER" not in os.environ:
        os.environ["TEST_RUN_FOLDER"] = tempfile.mkdtemp(prefix="twfp-run-")
        atexit.register(shutil.rmtree, os.environ["TEST_RUN_FOLDER"], ignore_errors=True)
    return Path(os.environ["TEST_RUN_FOLDER"])


def ready_made(name, make):
    """The path that `make(path)` filled, the first time that any process of this run asked for `name`."""
    path, done = run_folder() / name, run_folder() / f"{name}.done"
    with FileLock(run_folder() / f"{name}.lock"):
        if not done.exists():
            make(path)
            done.touch()
    return path
