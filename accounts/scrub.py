"""Keeps links and secrets out of what is logged, tracebacks and other libraries' lines included."""

import logging
import os
import re

from django.conf import settings

HIDDEN = "[hidden]"
SHORTEST_SECRET = 8  # hiding anything shorter would also hide ordinary words

_SLASH = r"(?:/|%2F)"
# Each keeps its first group and hides the rest.
_PATTERNS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"({_SLASH}(?:a|c|feed|first-run|gateway{_SLASH}(?:reply|report)){_SLASH})[\w.-]{{6,}}",
        r"(\b(?:fcm\.googleapis|push\.services\.mozilla|push\.apple|notify\.windows)\.com(?::443)?/)\S+",
        r"(\btwfp_)[\w-]{40,}",
        r"(\b(?:Bearer|Basic) )[\w+/=.-]{16,}",
        r"(://[^\s:/@]{0,200}:)[^\s/]{1,500}(?=@)",
        r"""((?:token|password|secret|signature|api_?key)(?:=|["']: ?["']))[^\s&"']+""",
    )
]
_SECRET_VARIABLE = re.compile(r"(TWFP|TWILIO)_\w*(PASSWORD|TOKEN|SECRET|KEY|HEARTBEAT_URL)")


def _secrets() -> list[str]:
    values = [settings.SECRET_KEY, *(value for name, value in os.environ.items() if _SECRET_VARIABLE.match(name))]
    return [value for value in values if len(value) >= SHORTEST_SECRET]


def scrub(text: str) -> str:
    for secret in _secrets():
        text = text.replace(secret, HIDDEN)
    for pattern in _PATTERNS:
        text = pattern.sub(rf"\1{HIDDEN}", text)
    return text


class Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return scrub(super().format(record))


class NoTracebackForRefusals(logging.Filter):
    """A request that is refused is no fault of ours, and one line says enough."""

    def filter(self, record: logging.LogRecord) -> bool:
        if 400 <= getattr(record, "status_code", 0) < 500:
            record.exc_info = None
        return True
