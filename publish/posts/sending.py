"""One try at posting a notice to one channel."""

import logging
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings

from core.containment import contained
from publish.models import PostCause
from publish.posts import addresses, card, text
from publish.statements.notices import Notice
from sop.rules.position import PublicLevel

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Outcome:
    cause: PostCause | None = None  # none: the service took it
    retry_after: int = 0  # seconds, if the service said
    lost_card: bool = False


def send(address: str, notice: Notice, *, with_card: bool = True, may_go: Callable[[], bool] = lambda: True) -> Outcome:
    """If anything about the card fails, the text goes without it, provided that it still `may_go`."""
    if settings.TWFP_DEMO:
        return Outcome(PostCause.OFF)
    try:
        takes_card = addresses.service_at(address).attachment_support
    except addresses.Unusable:
        return Outcome(PostCause.ADDRESS)
    if takes_card and with_card:
        with contained("Attaching a post's card"), TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            file = Path(folder) / card.file_name(notice)  # Mastodon's client takes only a file
            file.write_bytes(card.png(notice))
            outcome = _notify(address, notice, str(file))
            if outcome.cause in (None, PostCause.BUSY) or not may_go():
                return outcome
    return replace(_notify(address, notice), lost_card=takes_card)


def _notify(address: str, notice: Notice, file: str | None = None) -> Outcome:
    service, said = addresses.service_at(address), []
    from apprise import Apprise, NotifyFormat, NotifyType

    title, body = text.fitted(notice, service.body_maxlen)
    if len(title) > service.title_maxlen or not body:
        title, body = "", f"{title}\n\n{body}".strip()
    posting = addresses.is_posting.set(True)
    try:
        result = Apprise(service, asset=addresses.asset()).notify(
            body,
            title,
            notify_type=NotifyType.WARNING if notice.level >= PublicLevel.WATCH else NotifyType.INFO,
            body_format=NotifyFormat.TEXT,
            attach=file,
            log_callback=lambda entry, _service: said.append(entry.message),
            log_level=logging.DEBUG,
        )
    except Exception as error:
        logger.error("Apprise raised %s", type(error).__name__)  # its text may quote the address
        return Outcome(PostCause.OWN)
    finally:
        addresses.is_posting.reset(posting)
    if not result and "Sent Telegram notification." in said:  # a text too long for a caption goes before its card
        return Outcome(lost_card=True)
    return Outcome() if result else _failure(said)


def _failure(said: list[str]) -> Outcome:
    """Apprise gives the status only in its log. ntfy's codes begin with the status, as in 40301."""
    codes = [int(found[1]) for line in said if (found := re.match(r"Failed .*error=(\d{3})\d*\.$", line))]
    if not codes:
        is_silent = any(line.startswith("Socket Exception") for line in said)
        return Outcome(PostCause.UNREACHABLE if is_silent else PostCause.REFUSED)
    if codes[-1] == 429:
        wait = re.search(r'"retry_after": ?(\d{1,6})', "\n".join(said))
        return Outcome(PostCause.BUSY, int(wait[1]) if wait else 0)
    if codes[-1] in (401, 403):
        return Outcome(PostCause.TOKEN)
    return Outcome(PostCause.BROKEN if codes[-1] >= 500 else PostCause.REFUSED)
