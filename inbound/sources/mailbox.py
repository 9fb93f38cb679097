"""An IMAP mailbox. The position holds the last UID seen, and the messages still wanted with their counts of tries."""

from django.utils import timezone
from django.utils.translation import gettext as _

from bulletins.model import Kind
from bulletins.reader import read
from bulletins.wrappers import MAX_BYTES
from inbound.models import Route
from inbound.sources import imap, senders
from inbound.sources.base import Haul, Item, RouteError, horizon, key_of
from sop.models.bulletin import OLD_AFTER

# After this many failed downloads, as on a slow line, fetch only the message's beginning, which holds the bulletin.
TRIES_FOR_WHOLE = 2
BEGINNING = 256 * 1024
SHOWN_IN_TRIAL = 5


def fetch(route: Route, haul: Haul) -> None:
    refusal = None
    with imap.session(route) as box:
        _note_new(route, box, haul)
        wanted = haul.position["wanted"]
        for uid in sorted(wanted, key=lambda uid: (wanted[uid], int(uid))):
            if haul.is_full():
                break
            wanted[uid] += 1
            limit = MAX_BYTES if wanted[uid] <= TRIES_FOR_WHOLE else BEGINNING
            try:
                message = box.message(int(uid), limit)
            except RouteError as error:
                refusal = error
                continue
            if message:
                haul.items.append(_item(route, message, cut=len(message) == limit))
            del wanted[uid]
    if refusal:
        haul.partly_read = True
        raise refusal


def probe(route: Route) -> list[str]:
    with imap.session(route) as box:
        found = [_("Signed in. Messages in %(folder)s: %(count)d.") % {"folder": route.mail_folder, "count": box.count}]
        for uid in reversed(box.newest(SHOWN_IN_TRIAL)):
            envelope = senders.envelope_of(box.message(uid, senders.MAX_HEADER_BYTES) or b"", route.own_received)
            verdict = senders.doubt(route, envelope) or _("It would be trusted.")
            found.append(f"{_label(envelope)[:150]} — {verdict} {_results_of(envelope)}".strip())
    return found


def _results_of(envelope: senders.Envelope) -> str:
    """What the Director needs to know of a message to fill in the route's settings."""
    if not envelope.checked_by:
        return ""
    text = (
        _("Its topmost result names no server: enter %(server)s as the name. Received lines above it: %(hops)d.")
        if envelope.checked_by == senders.NO_NAME
        else _("Its topmost result names %(server)s. Received lines above it: %(hops)d.")
    ) % {"server": envelope.checked_by[:100], "hops": envelope.hops}
    if not envelope.ignored:
        return text
    lower = _("Lower results in that name, which do not count: %(count)d. Its Received lines are by: %(servers)s.")
    return f"{text} {lower % {'count': envelope.ignored, 'servers': ', '.join(envelope.received_by[:10])}}"


def _note_new(route: Route, box: imap.Session, haul: Haul) -> None:
    position = haul.position
    if position.get("validity") == box.validity:
        new = box.after(position["last"])
    else:
        # The UIDs changed, or this is the first poll. Messages already stored are recognised by their content.
        read_until = route.caught_up_at if position else None
        since = min(read_until, timezone.now()) - OLD_AFTER if read_until else horizon(route)
        last, new = max(box.newest(1), default=0), box.since(since)
        position |= {"validity": box.validity, "last": last, "wanted": {}}
    position["wanted"] |= dict.fromkeys(map(str, new), 0)
    position["last"] = max([position["last"], *new])


def _item(route: Route, message: bytes, *, cut: bool) -> Item:
    envelope = senders.envelope_of(message, route.own_received)
    key, label = key_of(message), _label(envelope)
    if not senders.is_allowed(route, envelope.sender) and read(message)[0].kind is Kind.UNREADABLE:
        return Item(key, label, None, remark=_("No bulletin, and not from an allowed sender. It is in the mailbox."))
    doubt = senders.doubt(route, envelope)
    shortened = _("Only its beginning was fetched. The rest is in the mailbox.") if cut else ""
    return Item(key, label, message, trusted=not doubt, remark=f"{doubt} {shortened}".strip())


def _label(envelope: senders.Envelope) -> str:
    return f"{envelope.sender or '?'}: {envelope.subject}"
