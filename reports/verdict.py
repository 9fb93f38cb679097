"""The result in plain sentences, for page one and for the e-mail to each agency."""

from collections import Counter
from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.templatetags.twfp import duration
from dispatch.models import Delivery, Status
from reports.figures import Figures, Result
from reports.responses import Outcome, Response

CAUSES_NAMED = 2


def headline(figures: Figures) -> str:
    if not figures.addressed:
        return _("No message was released to any partner.")
    counts = {"count": figures.acknowledged, "total": figures.addressed}
    if not figures.acknowledged:
        return _("No partner acknowledged the message.")
    if not figures.silent:
        return _("Every partner acknowledged the message.")
    return (
        ngettext(
            "%(count)d of %(total)d partners acknowledged the message.",
            "%(count)d of %(total)d partners acknowledged the message.",
            figures.acknowledged,
        )
        % counts
    )


def account(figures: Figures, earlier: Sequence[Result]) -> str:
    sentences = []
    if figures.take is None:
        sentences.append(_("No officer took the event."))
    if figures.release is not None:
        sentences.append(_("The message was released %(time)s after the start.") % {"time": duration(figures.release)})
        if earlier and earlier[0].figures.release is not None:
            sentences.append(_against_last(round(figures.release) - round(earlier[0].figures.release)))
    if figures.slowest is not None:
        slowest = _("The slowest acknowledgement took a further %(time)s.")
        sentences.append(slowest % {"time": duration(figures.slowest)})
    return " ".join(sentences)


def _against_last(gap: int) -> str:
    if not gap:
        return _("That is the same as in the last drill.")
    sooner, later = (
        _("That is %(time)s sooner than in the last drill."),
        _("That is %(time)s later than in the last drill."),
    )
    return (sooner if gap < 0 else later) % {"time": duration(abs(gap))}


def outage(answers: Sequence[Response]) -> str:
    """What failed on our own side, or "" if nothing did."""
    hit = [row for row in answers if row.our_failures or row.was_stuck]
    if not hit:
        return ""
    counts = {"count": len(hit), "total": len(answers)}
    sentences = [_("Our own sending failed or was held up for %(count)d of the %(total)d partners.") % counts]
    causes = Counter(_cause(delivery) for row in hit for delivery in row.our_failures)
    causes += Counter(_("Messages never left our own queue.") for row in hit if row.was_stuck)
    sentences += [cause for cause, _count in causes.most_common() if cause][:CAUSES_NAMED]
    if unreached := sum(row.outcome == Outcome.OUR_FAULT for row in hit):
        sentences.append(
            ngettext(
                "%(count)d was not reached because of it, which does not count against that partner.",
                "%(count)d were not reached because of it, which does not count against them.",
                unreached,
            )
            % {"count": unreached}
        )
    return " ".join(sentences)


def _cause(delivery: Delivery) -> str:
    if delivery.status == Status.UNSENT:
        return _("No provider was set up.")
    cause = _("%(channel)s: %(error)s") % {"channel": delivery.get_channel_display(), "error": delivery.error}
    return cause if delivery.error else ""
