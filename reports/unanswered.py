"""Who was never reached, and the draft of step 7's written report about the attempts."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from dispatch.models import Channel, Delivery, Notification
from reports.attachment_h import Deliveries
from reports.models import Report
from reports.responses import Outcome, Response, Traffic
from reports.templatetags.reports import stamp


@dataclass(frozen=True)
class Silence:
    response: Response
    other: Notification | None  # another of the event's messages, which the partner did acknowledge


def never_reached(traffic: Traffic) -> list[Silence]:
    """Those who did not acknowledge the main message, and those who were only sent others and acknowledged none."""
    rows = []
    for response, overall in zip(_each_partner(traffic), traffic.responses(traffic.releases), strict=True):
        if not response.acknowledged_at:
            rows.append(Silence(response, overall.answer if overall.answer not in response.copies else None))
    return rows


def by_outcome(silent: Sequence[Silence]) -> list[tuple[Outcome, list[str]]]:
    names = [(row.response.outcome, row.response.partner.organisation) for row in silent]
    groups = [(outcome, [name for own, name in names if own == outcome]) for outcome in Outcome]
    return [group for group in groups if group[1]]


def draft(traffic: Traffic, deliveries: Deliveries) -> str:
    silent = never_reached(traffic)
    if not traffic.releases:
        return _("No message was released, so no partner was contacted.")
    if not silent:
        return _("Every partner acknowledged. There is no unanswered contact to report.")
    opening = ngettext(
        "%(count)d partner did not acknowledge the message. These attempts were made.",
        "%(count)d partners did not acknowledge the message. These attempts were made.",
        len(silent),
    )
    lines = [_line(row.response, deliveries, traffic) for row in silent]
    return "\n\n".join([opening % {"count": len(silent)}, *lines])


def brought_up_to_date(report: Report, traffic: Traffic) -> str:
    """The officer's written report, with a note of each partner who has acknowledged since it was drafted."""
    if not report.unanswered_at:
        return report.unanswered
    lines, since = report.unanswered.splitlines(), []
    for row in _each_partner(traffic):
        if not (at := row.acknowledged_at):
            continue
        time = stamp(at, traffic.subject.started_at)
        listed = [index for index, line in enumerate(lines) if line.startswith(_who(row))]
        for index in listed:
            lines[index] += " " + _("[Acknowledged after all, at %(time)s.]") % {"time": time}
        if listed or at > report.unanswered_at:
            since.append(f"{row.partner.organisation} ({time})")
    if since:
        text = _("[This was written before these partners acknowledged, and they are not unanswered: %(partners)s.]")
        lines[:0] = [text % {"partners": "; ".join(since)}, ""]
    return "\n".join(lines)


def _each_partner(traffic: Traffic) -> list[Response]:
    """The response to the main message, or for a partner who was not sent it, to any."""
    main = {response.partner.contact_id: response for response in traffic.responses()}
    return [main.get(overall.partner.contact_id, overall) for overall in traffic.responses(traffic.releases)]


def _who(response: Response) -> str:
    partner = response.partner
    return f"{', '.join(filter(None, [partner.organisation, partner.name]))} ({partner.attachment})."


def _line(response: Response, deliveries: Deliveries, traffic: Traffic) -> str:
    partner, start = response.partner, traffic.subject.started_at
    tries = [delivery for copy in response.copies for delivery in deliveries.get(copy.pk, ())]
    parts = [_who(response)]
    for (way, result), alike in groupby(sorted(tries, key=_attempt), _attempt):
        times = ", ".join(stamp(delivery.sent_at, start) for delivery in alike if delivery.sent_at)
        text = _("%(way)s at %(times)s: %(result)s.") if times else _("%(way)s: %(result)s.")
        parts.append(text % {"way": way, "times": times, "result": result})
    if all(delivery.is_extra for delivery in tries):
        parts.append(_("No text, call or e-mail was tried."))
    if partner.by_hand_at:
        handed = _("Passed to the officer to reach by radio or telephone at %(time)s.")
        parts.append(handed % {"time": stamp(partner.by_hand_at, start)})
    if response.outcome == Outcome.UNTRIED:
        parts.append(_("No attempt by hand was logged."))
    if response.answer:
        parts.append(
            _("Acknowledged after the end, at %(time)s.") % {"time": stamp(response.answer.acknowledged_at, start)}
        )
    parts += [_("Note: %(note)s") % {"note": note} for note in _notes(response.copies)]
    return " ".join(parts)


def _attempt(delivery: Delivery) -> tuple[str, str]:
    # The report goes to every agency, so it does not give away a partner's whole number.
    by_phone = delivery.channel in (Channel.SMS, Channel.VOICE)
    way = f"{delivery.get_channel_display()} (…{delivery.to[-4:]})" if by_phone else delivery.get_channel_display()
    state = str(delivery.state)
    state = state[:1].lower() + state[1:]
    return way, f"{state} ({delivery.error.rstrip('.')})" if delivery.error else state


def _notes(copies: Sequence[Notification]) -> list[str]:
    return [line for copy in copies for line in copy.note.splitlines()]
