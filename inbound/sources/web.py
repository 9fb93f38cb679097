"""Fetching from one site, with limits on time and size."""

import time
from collections.abc import Collection
from dataclasses import dataclass
from urllib.parse import urljoin, urlsplit

import requests
import urllib3
from django.utils.translation import gettext as _

from dispatch.config import LOOPBACK
from inbound.sources.base import RouteError

TIMEOUT = (5, 10)  # to connect, and for each read
DEADLINE = 20  # for a whole response, even if data keeps arriving slowly
MAX_BYTES = 2 * 1024 * 1024
MAX_REDIRECTS = 3
USER_AGENT = "TWFP/1 (tsunami warning focal point)"  # api.weather.gov refuses a caller with no name


class Unreachable(RouteError):
    """The whole site is down or refusing us, so this poll should make no more requests to it."""


@dataclass(frozen=True)
class Page:
    status: int
    body: bytes = b""
    modified: str = ""

    @property
    def missing(self) -> bool:
        return self.status in (403, 404, 410)  # tsunami.gov answers 403 for a missing file


class Site(requests.Session):
    def __init__(self, base: str) -> None:
        super().__init__()
        self.base = base.rstrip("/")
        parts = urlsplit(base)
        self.origin, local = (parts.scheme, parts.netloc), parts.hostname in LOOPBACK
        if parts.scheme != "https" and not local:
            raise RouteError(_("Enter an address that begins with https://."))
        self.trust_env = not local  # the environment's proxy and certificates
        self.headers["User-Agent"] = USER_AGENT

    def get_redirect_target(self, resp: requests.Response) -> None:
        """Redirects are followed in `page`. The library would read their bodies with no limit."""

    def page(self, path: str, modified: str = "", allow: Collection[int] = ()) -> Page:
        """Fetch a page. The result's status shows if it is unchanged or missing, or has a status in `allow`."""
        url, headers = self.base + path, {"If-Modified-Since": modified} if modified else {}
        try:
            for _hop in range(MAX_REDIRECTS + 1):
                with self.get(url, headers=headers, timeout=TIMEOUT, stream=True, allow_redirects=False) as response:
                    if not response.is_redirect:
                        return Page(response.status_code) if response.status_code in allow else _page(response, path)
                    url = urljoin(url, response.headers["Location"])
                if urlsplit(url)[:2] != self.origin:
                    break
        except (requests.Timeout, urllib3.exceptions.TimeoutError):
            raise Unreachable(_("No answer came in time.")) from None
        except requests.exceptions.SSLError:
            raise Unreachable(_("The secure connection failed. Check the address and this computer's clock.")) from None
        except (OSError, ValueError):
            raise Unreachable(_("The site could not be reached.")) from None
        except urllib3.exceptions.HTTPError:
            raise RouteError(_("The answer for %(path)s broke off.") % {"path": path}) from None
        raise RouteError(_("%(path)s leads to another site, or round in a circle.") % {"path": path})


def _page(response: requests.Response, path: str) -> Page:
    page = Page(response.status_code)
    if page.status == 304 or page.missing:
        return page
    if page.status != 200:
        message = _("The site answered %(status)d for %(path)s.") % {"status": page.status, "path": path}
        wait = response.headers.get("Retry-After", "")
        if page.status == 429 or wait:
            raise Unreachable(message, float(wait) if wait.isdecimal() else 0)
        raise RouteError(message)
    body, deadline = bytearray(), time.monotonic() + DEADLINE
    while chunk := response.raw.read1(64 * 1024, decode_content=True):
        body += chunk
        if len(body) > MAX_BYTES:
            raise RouteError(_("%(path)s is larger than the limit of 2 MB.") % {"path": path})
        if time.monotonic() > deadline:
            raise requests.Timeout
    return Page(200, bytes(body), response.headers.get("Last-Modified", ""))
