"""The banner, the zones' pages, the visitors' page and the list of past alerts."""

import re

from django.urls import reverse

from publish import frame
from publish.models import PublicStatement
from publish.pages import wording, zones
from publish.public_file import Draft, PublicFile
from publish.statements.notices import notice

PAST_LISTED = 50  # each statement's page leads on to the one before


def _banner(draft: Draft) -> str:
    return draft.render("publish/banner.html")


def _zones(draft: Draft) -> str:
    position = draft.edition.position
    return draft.render(
        "publish/zones.html",
        zones=zones.rows(position.zones[draft.number - 1], position.country, draft.language),
        shows_levels=bool(position.level),
        zone_pages=frame.zone_pages(position, draft.language),
        number=draft.number,
    )


def _visitors(draft: Draft) -> str:
    site, country = draft.edition.position.site, draft.edition.country
    words_in = draft.language if site.local_words.get(draft.language) else country.language
    return draft.render(
        "publish/visitors.html",
        levels=wording.meanings(country),
        local_words=site.local_words.get(words_in, ""),
        words_in=words_in,
        dial=re.sub(r"[^\d+]", "", site.help_phone),
    )


def _past(draft: Draft) -> str:
    said = PublicStatement.objects.of_sort(rehearsal=False).order_by("-pk")[:PAST_LISTED]
    rows = [
        (reverse("publish:statement_in", args=[each.slug, draft.language]), notice(each, draft.language))
        for each in said
    ]
    return draft.render("publish/past.html", rows=rows)


def _newest() -> object:
    return PublicStatement.objects.values_list("slug").last()


BANNER = PublicFile("banner", "banner/", _banner, in_each_language=True, follows_position=True, may_be_framed=True)
ZONES = PublicFile(
    "zones",
    "zones/",
    _zones,
    in_each_language=True,
    follows_position=True,
    count=lambda edition: len(edition.position.zones),
)
VISITORS = PublicFile("visitors", "visitors/", _visitors, in_each_language=True)
PAST = PublicFile("past", "past/", _past, in_each_language=True, version=_newest)
