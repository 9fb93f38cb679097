"""A notice as the plain text of a post, within a service's length."""

import re

from django.utils import translation

from contacts.models import Country
from publish.posts import wording
from publish.statements.notices import Notice

LONGEST = 1800  # ntfy turns more than 4,096 bytes into a file, and nobody reads more in a hurry
_ROOM_TO_SIGN = 400  # in less, the instruction matters more than who issued it and when
_LINK_COUNTS = 23  # what Mastodon counts for an address, however short
# An e-mail address and a link's fragment are left alone. "<!" begins Slack's call to everyone.
_SUMMONS = re.compile(r"(?<![\w/])[@#](?=\w)|<(?=!)")


def whole(notice: Notice) -> str:
    """For a person to post."""
    return "\n\n".join(filter(None, _with_body(notice, LONGEST, is_signed=True)))


def fitted(notice: Notice, limit: int) -> tuple[str, str]:
    """The headline, which has the action, and the rest. The link goes before any of the instruction does."""
    limit = room = min(limit, LONGEST)
    while room > 0:
        headline, *rest = _with_body(notice, room, is_signed=limit >= _ROOM_TO_SIGN)
        headline, body = _quiet(headline), _quiet("\n\n".join(filter(None, rest)))
        if (over := _length(f"{headline}\n\n{body}") - limit) <= 0:
            return headline, body
        room -= min(over, 10)
    link = notice.address if _length(f"{headline}\n\n{notice.address}") <= limit else ""
    return headline[:limit], link


def _with_body(notice: Notice, room: int, *, is_signed: bool) -> list[str]:
    with translation.override(notice.language):
        headline = f"{wording.demo()} {notice.headline}".strip()
        signature = f"{Country.current().focal_point_name}, {wording.issued(notice)}" if is_signed else ""
    foot = "\n".join(filter(None, [signature, notice.address]))
    room -= len(headline) + len(foot) + 4
    return [headline, notice.body(room) if room > 1 else "", foot]


def _quiet(text: str) -> str:
    """An invisible joiner keeps "@name" from summoning someone and "#2" from becoming a tag."""
    return _SUMMONS.sub("\\g<0>\N{WORD JOINER}", text)


def _length(text: str) -> int:
    """As the strictest service counts it."""
    short_links = sum(max(0, _LINK_COUNTS - len(link)) for link in re.findall(r"https?://\S+", text))
    return len(text.encode("utf-16-le", "replace")) // 2 + short_links
