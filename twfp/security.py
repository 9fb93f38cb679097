"""The security settings. `harden` is called on the last line of the settings."""

import os
from typing import Any
from urllib.parse import urlsplit

from accounts import limits
from accounts.transport import LOOPBACK_MARK

HOUR = 3600
SECURITY = "django.middleware.security.SecurityMiddleware"


def harden(settings: dict[str, Any]) -> None:
    settings["INSTALLED_APPS"] += ["django_otp", "django_otp.plugins.otp_totp"]
    settings["MIDDLEWARE"] = _with_guards(settings["MIDDLEWARE"])
    settings.update(_sign_in(demo=settings["TWFP_DEMO"]))
    # The Referer header gives only the origin, never a link's token. That is enough for the CSRF check.
    settings["SECURE_REFERRER_POLICY"] = "strict-origin"
    settings["DATA_UPLOAD_MAX_NUMBER_FIELDS"] = limits.FORM_FIELDS
    public = urlsplit(settings["TWFP_PUBLIC_URL"])
    if public.netloc:
        settings["CSRF_TRUSTED_ORIGINS"] = [f"{public.scheme}://{public.netloc}"]
    if public.scheme == "https":
        settings.update(_https(public.netloc))
    _scrub(settings["LOGGING"])


def _with_guards(middleware: list[str]) -> list[str]:
    before = {
        SECURITY: ["accounts.transport.content_policy", "accounts.transport.plain_loopback"],
        "django.contrib.sessions.middleware.SessionMiddleware": ["accounts.refusals.RefuseEarly"],
    }
    after = {
        SECURITY: ["accounts.transport.true_scheme"],
        "django.contrib.auth.middleware.AuthenticationMiddleware": ["accounts.sessions.keep_open"],
    }
    return [name for each in middleware for name in (*before.get(each, []), each, *after.get(each, []))]


def _sign_in(demo: bool) -> dict[str, Any]:
    validation = "django.contrib.auth.password_validation"
    return {
        "AUTH_PASSWORD_VALIDATORS": [
            {"NAME": f"{validation}.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
            {"NAME": f"{validation}.CommonPasswordValidator"},
            {"NAME": f"{validation}.NumericPasswordValidator"},
        ],
        "SESSION_COOKIE_AGE": 24 * HOUR,
        "OTP_TOTP_ISSUER": "TWFP demo" if demo else "TWFP",
        # django-otp's back-off applies to the whole account, so a stranger could use it to lock the officer out.
        "OTP_TOTP_THROTTLE_FACTOR": 0,
    }


def _https(host: str) -> dict[str, Any]:
    return {
        "SECURE_SSL_REDIRECT": True,
        "SECURE_SSL_HOST": host,
        # Acknowledgements must work even if a proxy omits the scheme. Caddy's health check fetches the style sheet.
        "SECURE_REDIRECT_EXEMPT": [r"^healthz$", r"^a/", r"^twilio/", r"^gateway/", r"^status/style\.css$"],
        "SECURE_PROXY_SSL_HEADER": (LOOPBACK_MARK, "yes"),
        "SECURE_HSTS_SECONDS": 365 * 24 * HOUR,
        "SECURE_HSTS_INCLUDE_SUBDOMAINS": True,
        "SECURE_HSTS_PRELOAD": True,
        "SESSION_COOKIE_SECURE": True,
        "CSRF_COOKIE_SECURE": True,
    }


def _scrub(logging: dict[str, Any]) -> None:
    for formatter in logging["formatters"].values():
        formatter["class"] = "accounts.scrub.Formatter"
    logging.setdefault("filters", {})["refusals"] = {"()": "accounts.scrub.NoTracebackForRefusals"}
    for handler in logging.get("handlers", {}).values():
        handler["filters"] = ["refusals"]
    # Below this level they print whole requests, with the text and the link.
    for name in ("twilio", "urllib3"):
        logging.setdefault("loggers", {})[name] = {"level": "WARNING"}


def waitress_options(public_url: str) -> dict[str, Any]:
    """Waitress's size limits, and which proxy it trusts for the caller's address and scheme."""
    options: dict[str, Any] = {
        "ident": "twfp",
        "max_request_body_size": limits.SERVER_BODY,
        "max_request_header_size": limits.HEADERS,
    }
    usual_proxy = "127.0.0.1" if public_url.startswith("https:") else ""
    if proxy := os.environ.get("TWFP_TRUSTED_PROXY", "").strip() or usual_proxy:
        options |= {"trusted_proxy": proxy, "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"}}
    return options
