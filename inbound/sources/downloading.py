"""Fetching a text that a site has announced, for both feeds. It may be late, truncated or not a bulletin."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from django.utils.translation import gettext as _

from bulletins.model import Kind
from bulletins.reader import read
from inbound.sources.base import Haul, Item, RouteError, key_of
from inbound.sources.web import Site
from sop.models import Bulletin

TRIES_BEFORE_OFFICER = 3
TRIES_FOR_WHOLE = 5
SAME_TIME = timedelta(minutes=1)


@dataclass
class Announced:
    """A message that a site says it has. It is kept in the route's position until its text is fetched."""

    heading: str
    issued: str  # as the site gave it
    facts: str = ""
    tries: int = 0

    def came_another_way(self) -> bool:
        if not (issued := moment_of(self.issued)):
            return False
        same = Bulletin.objects.filter(heading=self.heading, issued__range=(issued - SAME_TIME, issued + SAME_TIME))
        return same.filter(trusted=True, complete=True, scope="").exists()


def moment_of(text: str) -> datetime | None:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC) if 2000 < moment.year < 3000 else None


def take(site: Site, path: str, haul: Haul, tries: int) -> bool | None:
    """Fetch a text. True when finished, False for a truncated copy worth fetching again, None when it is missing."""
    page = site.page(path)
    if page.missing:
        return None
    readings = read(page.body)
    if readings[0].kind is Kind.UNREADABLE:
        raise RouteError(_("The site gave something other than a bulletin for %(path)s.") % {"path": path})
    haul.items.append(Item(key_of(page.body), site.base + path, page.body))
    return all(reading.complete for reading in readings) or tries >= TRIES_FOR_WHOLE


def take_announced(site: Site, path: str, haul: Haul, message: Announced) -> bool:
    """Like `take`, but after repeated failures the officer gets the announcement itself, in case it is a threat."""
    try:
        done = take(site, path, haul, message.tries)
        if done is None:
            raise RouteError(_("%(path)s is announced, but the site does not have it.") % {"path": path})
    except RouteError as error:
        if message.tries >= TRIES_BEFORE_OFFICER and not message.came_another_way():
            note = _(
                "The warning centre has announced a message whose text could not be fetched. "
                "Look for it on another route, or telephone the centre."
            )
            text = f"{note}\n\n{site.base}{path}\n{error}\n\n{message.heading}, {message.issued}\n{message.facts}\n"
            haul.items.append(Item(key_of(path), site.base + path, text.encode(errors="replace"), remark=str(error)))
        raise
    return done


def most_telling(errors: list[RouteError]) -> RouteError:
    return max(errors, key=lambda error: error.retry_after)
