"""What the staff see of push: how many a decision will reach, and how far its message has got."""

from django.core.cache import cache
from django.utils.html import format_html
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from bulletins.model import Mode
from contacts.models import Staff
from dispatch import web_push
from dispatch.releasing.holds import rehearsals_held
from publish.models import PublicStatement, PushRun, PushSubscriber
from publish.push import audience, runs
from sop.models import Event
from sop.rules.position import Change, PublicLevel, strongest
from sop.tracking import positions

_COUNT_EVERY = 10  # seconds. A confirmation draws each of its options, and again at every key press.


def progress(event: Event, user: Staff) -> str:
    statement = PublicStatement.objects.filter(event=event, sends=True).defer("words").last()
    if statement is None:
        return ""
    run = PushRun.objects.filter(pk=statement.pk).first()
    if run and run.total:
        text, is_short = runs.result(run), bool(run.ending == PushRun.Ending.STOPPED or run.refused > run.accepted)
    elif not run and not statement.replaced_by() and web_push.is_on() and PushSubscriber.objects.exists():
        text, is_short = _("Push: waiting for the partners' texts to go."), False
    else:
        return ""
    tag = format_html(' <span class="tag drill">{}</span>', event.get_mode_display()) if event.is_rehearsal else ""
    return format_html('<p id="push-progress" class="{}">{}{}</p>', "notice warning" if is_short else "hint", text, tag)


def reach(event: Event | None, change: Change | None) -> str:
    mode = event.mode if event else Mode.LIVE
    rehearsal = mode != Mode.LIVE
    if mode not in (Mode.LIVE, Mode.DRILL, Mode.EXERCISE) or not web_push.is_on() or (rehearsal and rehearsals_held()):
        return ""
    choices = cache.get_or_set(f"push:tally:{rehearsal}", lambda: audience.tally(rehearsal=rehearsal), _COUNT_EVERY)
    if change:
        touched = strongest(change.before, change.after) if change.is_public else None
    else:  # a message goes where its event has a level, or else everywhere
        touched = positions.position_of(event) if event and event.in_force else None

    def concerns(zones: audience.Zones) -> bool:
        return touched is None or touched.top(zones) > PublicLevel.NONE

    total = audience.count(choices or {}, concerns)
    text = ngettext(
        "%(count)d subscriber then gets it by push.", "%(count)d subscribers then get it by push.", total
    ) % {"count": total}
    return format_html("<p>{}</p>", text)
