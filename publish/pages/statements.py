"""A statement's permanent page, and the picture for its link's preview."""

from functools import lru_cache

from django.template.loader import render_to_string
from django.urls import reverse

from publish import frame
from publish.edition import Document, Edition
from publish.models import PublicStatement
from publish.posts import card
from publish.statements.notices import Notice, notice
from sop.rules.position import PublicLevel

PREVIEW_CHARACTERS = 280
MOST_NAMED = 60  # zones of one level, or the page would outgrow its size
_CALM = ("all_clear", "cancel", "retraction", "no_threat")


def page(edition: Edition, slug: str, language: str = "", *, stale: bool = False) -> Document | None:
    if not _is_known(edition, slug, language):
        return None
    return edition.optional(("statement", slug, language, stale), lambda: _page(edition, slug, language, stale=stale))


def picture(edition: Edition, slug: str, language: str = "") -> Document | None:
    """Only while the statement stands: a picture cannot say that it has been replaced."""
    newest = edition.position.newest
    if not (newest and newest.slug == slug and edition.position.stands(newest) and _is_known(edition, slug, language)):
        return None
    return edition.optional(("card", language), lambda: _card(notice(newest, language or edition.country.language)))


def address(route: str, slug: str, language: str = "") -> str:
    """`route` is "statement" or "card"."""
    return (
        reverse(f"publish:{route}_in", args=[slug, language]) if language else reverse(f"publish:{route}", args=[slug])
    )


def _is_known(edition: Edition, slug: str, language: str) -> bool:
    return edition.has_statement(slug) and language in ("", *edition.position.items)


@lru_cache(maxsize=16)
def _card(said: Notice) -> Document:
    return Document.of(card.png(said))


def _page(edition: Edition, slug: str, asked: str, *, stale: bool) -> Document | None:
    position, language = edition.position, asked or edition.country.language
    real = PublicStatement.objects.of_sort(rehearsal=False)
    if (statement := real.filter(slug=slug).first()) is None:
        return None
    is_replaced = real.filter(pk__gt=statement.pk).exists()
    earlier = real.filter(pk__lt=statement.pk).values_list("slug", flat=True).last()
    stands = not is_replaced and position.stands(statement)
    said = notice(statement, language)
    with position.country.localised(language):
        context = frame.context(position, language, "publish:statement_in", stale=stale and stands, slug=slug) | {
            "notice": said,
            "parts": [
                (part, part.zone_names[:MOST_NAMED], len(part.zone_names[MOST_NAMED:]), stands and part.tone in _CALM)
                for part in said.parts
            ],
            "is_message": not said.parts or said.parts[0].headline != said.headline,
            "is_replaced": is_replaced,
            "was_alert": said.level >= PublicLevel.WATCH,  # so that "replaced" is not read as "over"
            "stands": stands,
            "preview": " ".join(said.body(PREVIEW_CHARACTERS).split()),
            "base": edition.public_url,
            "address": address("statement", slug, asked),
            "picture": address("card", slug, asked),
            "earlier": earlier and address("statement", earlier, language),
        }
        return Document.of(render_to_string("publish/statement.html", context))
