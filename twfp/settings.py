"""Django's settings, taken from the environment."""

import os
import re
import secrets
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
import platformdirs
from django.core.exceptions import ImproperlyConfigured

from twfp import security

env = environ.Env()

BASE_DIR = Path(__file__).resolve().parent.parent  # the checkout, or the folder that the wheel was installed in

TWFP_DEMO = env.bool("TWFP_DEMO", default=False)
_standalone = env.bool("TWFP_STANDALONE", default=False)


def _outside(name: str) -> str:
    """A setting that points outside this process. The demo and the standalone commands ignore them all."""
    return "" if TWFP_DEMO or _standalone else os.environ.get(name, "").strip()


def _address(name: str, *schemes: str) -> str:
    value = _outside(name)
    try:
        parts = urlsplit(value)
        # Reading the port checks it. A socket or a file has a path in place of a host.
        whole = parts.port != 0 and (parts.hostname or (parts.path and "http" not in schemes))
    except ValueError:
        whole = False
    if value and not (whole and parts.scheme in schemes):
        # The value may hold a password, so it is not repeated.
        raise ImproperlyConfigured(f"{name} must be an address that begins with {schemes[0]}://")
    return value


def _rate(name: str, default: float) -> float:
    try:
        rate = float(_outside(name) or default)
    except ValueError:
        rate = -1
    if not 0 <= rate < float("inf"):
        raise ImproperlyConfigured(f"{name} must be a number, or 0 for no limit; it is {_outside(name)!r}")
    return rate


def _count(name: str, default: int) -> int:
    if not (value := _outside(name) or str(default)).isdecimal():
        raise ImproperlyConfigured(f"{name} must be a whole number; it is {value!r}")
    return int(value)


def _origins(name: str) -> list[str]:
    origins = [each.strip().lower().rstrip("/") for each in _outside(name).split(",") if each.strip()]
    if not all(re.fullmatch(r"https?://[a-z0-9.-]+(:[0-9]{1,5})?", origin) for origin in origins):
        raise ImproperlyConfigured(f"{name} must list origins such as https://push.example.org, separated by commas.")
    return [origin.removesuffix(":443" if origin.startswith("https:") else ":80") for origin in origins]


def _secret_key(home: Path) -> str:
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    if given := _outside("TWFP_SECRET_KEY"):
        return given
    path = home / "secret-key"
    if not path.exists():
        # Linking a finished file makes processes that start together agree on one key.
        with tempfile.NamedTemporaryFile("w", dir=home) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            try:
                os.link(draft.name, path)
            except FileExistsError:
                return path.read_text().strip()
    return path.read_text().strip()


TWFP_HOME = Path(os.environ.get("TWFP_HOME") or platformdirs.user_data_dir("twfp")).expanduser().resolve()
if TWFP_DEMO:
    TWFP_HOME /= "demo"
try:
    SECRET_KEY = secrets.token_urlsafe(50) if _standalone else _secret_key(TWFP_HOME)
except OSError as error:
    raise ImproperlyConfigured(f"The data folder {TWFP_HOME} (TWFP_HOME) cannot be used: {error.strerror}") from error

TWFP_PUBLIC_DIR = Path(_outside("TWFP_PUBLIC_DIR") or TWFP_HOME / "public").expanduser().resolve()
TWFP_PUSH = _outside("TWFP_PUSH").lower() in ("on", "1", "true", "yes")
TWFP_PUSH_ORIGINS = _origins("TWFP_PUSH_ORIGINS")
TWFP_PUSH_MOST = _count("TWFP_PUSH_MOST", 1_000_000)
TWFP_PUBLIC_URL = _address("TWFP_PUBLIC_URL", "https", "http").rstrip("/")
REDIS_URL = _address("REDIS_URL", "redis", "rediss")
TWILIO_ACCOUNT_SID = _outside("TWILIO_ACCOUNT_SID")
TWILIO_AUTH_TOKEN = _outside("TWILIO_AUTH_TOKEN")
TWILIO_FROM = _outside("TWILIO_FROM")
TWILIO_BASE_URL = _address("TWILIO_BASE_URL", "https", "http").rstrip("/")
TWILIO_SMS_PER_SECOND = _rate("TWILIO_SMS_PER_SECOND", 10)
TWILIO_CALLS_PER_SECOND = _rate("TWILIO_CALLS_PER_SECOND", 1)
TWFP_GATEWAY_PER_SECOND = _rate("TWFP_GATEWAY_PER_SECOND", 0) if _outside("TWFP_GATEWAY_PER_SECOND") else None

DATABASES: dict[str, dict[str, Any]]
if _address("DATABASE_URL", "postgres", "postgresql", "sqlite"):
    DATABASES = {"default": env.db_url("DATABASE_URL")}
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": ":memory:" if _standalone else TWFP_HOME / "twfp.db",
        }
    }
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 20,
        # An earthquake cuts the power, and anything less than FULL can then lose the last commits.
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    # Notice within seconds that the server has gone, where the system would wait for minutes.
    DATABASES["default"]["OPTIONS"] = {
        "connect_timeout": 5,
        "keepalives_idle": 5,
        "keepalives_interval": 2,
        "keepalives_count": 3,
        "tcp_user_timeout": 15_000,
    } | DATABASES["default"].get("OPTIONS", {})
DATABASES["default"] |= {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}
IDLE_TRANSACTION_SECONDS = 5  # after which PostgreSQL takes its process for frozen, and frees its locks
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

DEBUG = False
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("TWFP_ALLOWED_HOSTS", default=[])]
if TWFP_PUBLIC_URL:
    ALLOWED_HOSTS.append(urlsplit(TWFP_PUBLIC_URL).hostname or "")
ROOT_URLCONF = "twfp.urls"
WSGI_APPLICATION = "twfp.wsgi.application"

INSTALLED_APPS = [
    "twfp",
    "core",
    "logbook",
    "contacts",
    "accounts",
    "dispatch",
    "sop",
    "inbound",
    "publish",
    "hazard",
    "drills",
    "reports",
    "adaptation",
    "operations",
    "demo",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
]

MIDDLEWARE = [
    "publish.middleware.serve_the_public",
    "twfp.health.at_any_address",
    "dispatch.middleware.allow_public_host",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "contacts.access.AccessMiddleware",
    "accounts.double_clicks.OncePerPost",
]

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,  # for Django's own form widgets
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "core.templatetags.twfp"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "twfp.frame.frame",
            ],
        },
    }
]
FORM_RENDERER = "core.forms.Renderer"

AUTH_USER_MODEL = "contacts.Staff"
LOGIN_URL = "accounts:sign_in"
LOGIN_REDIRECT_URL = "/"

STATIC_URL = "/static/"
# Each folder is named, because another installed package may also put files in a folder called static.
STATICFILES_DIRS = [(app, BASE_DIR / "static" / app) for app in INSTALLED_APPS if (BASE_DIR / "static" / app).is_dir()]
WHITENOISE_USE_FINDERS = True  # so that an installation needs no collectstatic

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("es", "Español"), ("fr", "Français")]
FORMAT_MODULE_PATH = "core.formats"
# For an added language that Django has no formats for.
DATE_FORMAT, DATETIME_FORMAT, MONTH_DAY_FORMAT, TIME_FORMAT = "j F Y", "j F Y, H:i", "j F", "H:i"
TIME_ZONE = "UTC"
USE_TZ = True

DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 1024 * 1024

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"waitress.queue": {"level": "ERROR"}},  # it warns whenever a request waits its turn
}

security.harden(globals())

if TWFP_DEMO:
    # Cookies ignore the port, so with the usual names the demo would sign out a real console on this computer.
    SESSION_COOKIE_NAME = "twfp_demo_session"
    CSRF_COOKIE_NAME = "twfp_demo_csrf"
