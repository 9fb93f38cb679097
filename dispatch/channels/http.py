"""One pool of connections for every HTTP channel, with timeouts."""

import ssl
import urllib.request
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from urllib.parse import unquote

import urllib3
from django.utils.translation import gettext as _
from urllib3 import exceptions

from dispatch.channels.base import Fault, SendError
from dispatch.config import LOOPBACK

TIMEOUT = urllib3.Timeout(connect=4, read=10)
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
_NO_RETRY = urllib3.Retry(False)
_CONNECTIONS = 256
_LONGEST_ANSWER = 64 * 1024


@dataclass(frozen=True)
class Answer:
    status: int
    text: str
    retry_after: float


def request(
    method: str, url: str, body: bytes | None, headers: Mapping[str, str], *, route: str = "", pool: str = ""
) -> Answer:
    """Follows no redirect. urllib3's error texts are replaced, because they quote the URL and any secret in it."""
    try:
        target = urllib3.util.parse_url(url)
        if target.scheme not in ("http", "https") or not target.host:
            raise exceptions.LocationValueError
        if target.auth:
            headers = {**headers, **urllib3.make_headers(basic_auth=unquote(target.auth))}
        response = _pool(_proxy(target.scheme, target.host), pool).request(
            method, url, body=body, headers=headers, timeout=TIMEOUT, retries=_NO_RETRY, preload_content=False
        )
        text = response.read(_LONGEST_ANSWER)
        if len(text) == _LONGEST_ANSWER:
            response.close()
        response.release_conn()
    except exceptions.LocationValueError:
        raise SendError(_("The address is not a web address."), Fault.ADDRESS, route) from None
    except exceptions.ReadTimeoutError:
        raise SendError(_("No answer came in time."), Fault.UNKNOWN, route) from None
    except exceptions.SSLError:
        raise SendError(_("The secure connection failed."), Fault.DOWN, route) from None
    except (exceptions.HTTPError, OSError):
        raise SendError(_("The service could not be reached."), Fault.DOWN, route) from None
    wait = response.headers.get("Retry-After", "")
    return Answer(response.status, text.decode(errors="replace"), float(wait) if wait.isdecimal() else 0)


@cache
def _proxy(scheme: str, host: str) -> str:
    if host.strip("[]") in LOOPBACK or urllib.request.proxy_bypass(host):
        return ""
    return urllib.request.getproxies().get(scheme, "")


@cache
def _pool(proxy: str, name: str) -> urllib3.PoolManager:
    """A name gives a pool apart, whose many hosts cannot push out the connections that texts and calls use."""
    # One context for all, or each connection would load the certificates again.
    context = ssl.create_default_context()
    if not proxy:
        return urllib3.PoolManager(50, maxsize=_CONNECTIONS, ssl_context=context)
    auth = urllib3.util.parse_url(proxy).auth
    headers = urllib3.make_headers(proxy_basic_auth=unquote(auth)) if auth else None
    return urllib3.ProxyManager(proxy, 50, proxy_headers=headers, maxsize=_CONNECTIONS, ssl_context=context)


def prepare() -> None:
    """Load the certificates before the first warning needs them."""
    _pool("", "")
