"""The product's settings, with a scratch home and nothing that points outside."""

import atexit
import os
import shutil
import tempfile

for name in list(os.environ):
    if name.startswith(("TWFP_", "TWILIO_")) or name in ("DATABASE_URL", "REDIS_URL"):
        del os.environ[name]
os.environ["TWFP_HOME"] = tempfile.mkdtemp(prefix="twfp-test-")
atexit.register(shutil.rmtree, os.environ["TWFP_HOME"], ignore_errors=True)
if "TEST_DATABASE_URL" in os.environ:  # set by `pytest --postgres`
    os.environ["DATABASE_URL"] = os.environ["TEST_DATABASE_URL"]

from twfp.settings import *  # noqa: E402, F403
from twfp.settings import DATABASES, TWFP_HOME  # noqa: E402

IDLE_TRANSACTION_SECONDS = 0  # most tests run inside one transaction
if "DATABASE_URL" in os.environ:
    DATABASES["default"]["CONN_MAX_AGE"] = 0  # a connection left open by a thread would stop the database's removal
else:
    # A file, so that threads share the database as they do in production.
    DATABASES["default"]["TEST"] = {"NAME": str(TWFP_HOME / "test.db")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
