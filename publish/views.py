"""The public pages. They use no session and no cookie, so `middleware` calls them directly."""

from collections.abc import Callable
from functools import cache

from django.db import Error as DatabaseFailure
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from accounts.transport import POLICY
from contacts.access import public
from publish import cap, memory, optional_files
from publish import status as status_page
from publish.edition import Document, Edition, Undrawn
from publish.pages import statements
from publish.public_file import PublicFile

CHANGING = "public, max-age=10"
FIXED = "public, max-age=86400, immutable"
FRAMED_POLICY = POLICY.replace("frame-ancestors 'none'", "frame-ancestors *")
_CHECK_FOR_NEW_MESSAGE = 0.1  # seconds


@public
@require_safe
def status(request: HttpRequest, language: str = "") -> HttpResponse:
    edition, stale = memory.held.current()
    if edition is None:
        return _unavailable()
    language = language or edition.country.language
    response = _serve(request, edition.page(language, stale=stale), "text/html", CHANGING)
    if response.status_code == 200:
        response["Content-Language"] = language
    return response


@public
@require_safe
def now(request: HttpRequest) -> HttpResponse:
    edition, stale = memory.held.current()
    if edition is None or stale:  # a program would take an old answer for the present one
        return _unavailable()
    return _serve(request, edition.now(), "application/json", CHANGING)


@public
@require_safe
def style(request: HttpRequest) -> HttpResponse:
    return _serve(request, _asset(status_page.style()[0]), "text/css", FIXED)


@public
@require_safe
def script(request: HttpRequest) -> HttpResponse:
    return _serve(request, _asset(status_page.script()[0]), "text/javascript", FIXED)


@public
@require_safe
def feed(request: HttpRequest, cap_status: str) -> HttpResponse:
    edition, stale = memory.held.current()
    if edition is None or stale:  # a feed cannot be marked as stale, and readers would take it for "no alert"
        return _unavailable()
    base = edition.public_url or f"{request.scheme}://{request.get_host()}"
    return _serve(request, edition.feed(cap_status, base), "application/atom+xml", CHANGING)


@public
@require_safe
def message(request: HttpRequest, cap_status: str, identifier: str) -> HttpResponse:
    # A webhook's receiver may request the message before this process has loaded it.
    edition, _stale = memory.held.current(_CHECK_FOR_NEW_MESSAGE)
    if edition is None:
        return _unavailable()
    try:
        return _serve(request, edition.message(cap_status, identifier), cap.MEDIA_TYPE, FIXED)
    except DatabaseFailure:
        return _unavailable()


@public
@require_safe
def optional_file(request: HttpRequest, file: PublicFile, language: str = "", number: str = "0") -> HttpResponse:
    def draw(edition: Edition, stale: bool) -> Document | None:
        return optional_files.document(edition, file, language, int(number), stale=stale)

    response = _optional(request, draw, file.media_type, memory.CHECK_EVERY)
    if file.may_be_framed:
        response["Content-Security-Policy"] = FRAMED_POLICY
        if response.status_code == 503:
            response["Refresh"] = "30"  # nobody reloads a frame
    return response


@public
@require_safe
def statement(request: HttpRequest, slug: str, language: str = "") -> HttpResponse:
    return _optional(request, lambda edition, stale: statements.page(edition, slug, language, stale=stale), "text/html")


@public
@require_safe
def card(request: HttpRequest, slug: str, language: str = "") -> HttpResponse:
    return _optional(request, lambda edition, _stale: statements.picture(edition, slug, language), "image/png")


def _optional(
    request: HttpRequest,
    draw: Callable[[Edition, bool], Document | None],
    media_type: str,
    check_every: float = _CHECK_FOR_NEW_MESSAGE,
) -> HttpResponse:
    edition, stale = memory.held.current(check_every)
    try:
        return _serve(request, draw(edition, stale), media_type, CHANGING) if edition else _unavailable()
    except Undrawn:
        return _unavailable()


def _serve(request: HttpRequest, document: Document | None, media_type: str, caching: str) -> HttpResponse:
    if document is None:
        return _plain("Not found. The tsunami status page is at /status/", 404)
    headers = {
        "Cache-Control": caching,
        "ETag": document.etag,
        "Permissions-Policy": "geolocation=(self)",
        "Vary": "Accept-Encoding",
        "Access-Control-Allow-Origin": "*",
    }
    content_type = media_type if media_type == "image/png" else f"{media_type}; charset=utf-8"
    if document.etag in request.META.get("HTTP_IF_NONE_MATCH", ""):
        return HttpResponse(status=304, headers=headers, content_type=content_type)
    zipped = "gzip" in request.META.get("HTTP_ACCEPT_ENCODING", "")
    if zipped:
        headers["Content-Encoding"] = "gzip"
    # With no Content-Length the server closes the connection, so a crowd cannot use up those that the consoles need.
    body = b"" if request.method == "HEAD" else document.zipped if zipped else document.body
    return HttpResponse(body, headers=headers, content_type=content_type)


def _unavailable() -> HttpResponse:
    # In all three languages, because the country's own are in the database, which is unavailable.
    response = _plain(
        "The tsunami status is not available. Listen to the radio and follow official instructions.\n"
        "El estado de alerta de tsunami no está disponible. Escuche la radio y siga las instrucciones oficiales.\n"
        "L'état de l'alerte tsunami n'est pas disponible. Écoutez la radio et suivez les consignes officielles.",
        503,
    )
    response["Retry-After"] = "10"
    return response


def _plain(text: str, code: int) -> HttpResponse:
    response = HttpResponse(text + "\n", "text/plain; charset=utf-8", code, headers={"Cache-Control": "no-store"})
    response._has_been_logged = True  # type: ignore[attr-defined]  # or a crowd would fill the log
    return response


@cache
def _asset(text: str) -> Document:
    return Document.of(text)
