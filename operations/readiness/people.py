"""The roster, the partners' details, the last drill and the printed manual."""

from collections.abc import Iterator
from datetime import timedelta
from functools import partial

from django.utils import timezone
from django.utils.translation import gettext as _

from adaptation.manual import staleness
from contacts import directory, roster
from contacts.models import Attachment, Contact, Country
from core.names import named
from core.times import page_time
from dispatch.checking.reach import cut_off
from drills import health as drills
from operations.readiness.check import Check, State

ROSTER_AHEAD = timedelta(days=7)
DRILL_EVERY = timedelta(days=92)  # the rotation has one about every two months


def duty_roster() -> Iterator[Check]:
    now = timezone.now()
    check = partial(Check, "roster", _("Duty roster"), page="contacts:roster")
    if gaps := roster.gaps(now, now + ROSTER_AHEAD):
        finding = _("Nobody is rostered from %(start)s to %(end)s. Gaps in the next 7 days: %(count)d.")
        facts = {"start": page_time(gaps[0][0]), "end": page_time(gaps[0][1]), "count": len(gaps)}
        yield check(State.WARNING, finding % facts, _("Fill the gaps. In a gap, every duty officer is rung."))
    else:
        yield check(State.GOOD, _("The next 7 days are covered."))


def duty_numbers() -> Iterator[Check]:
    check = partial(Check, "staff", _("Duty staff's numbers"), page="contacts:staff")
    staff = [person for group in roster.call_order(timezone.now()) for person in group]
    silent = [person for person in staff if not person.has_number]
    remedy = _("Enter a mobile number for each duty officer and for the Director.")
    if len(silent) == len(staff):
        yield check(State.FAULT, _("Nobody can be rung when a bulletin comes."), remedy)
    elif silent:
        yield check(State.WARNING, _("No number for: %(names)s.") % {"names": named(silent)}, remedy)
    else:
        yield check(State.GOOD, _("Everyone who would be rung now has a number."))


def partners() -> Iterator[Check]:
    check = partial(Check, "contacts", _("Partners' details"), page="contacts:directory")
    if not Contact.objects.active().filter(attachment=Attachment.A).exists():
        finding = _("Attachment A lists no civil authority, so a warning would reach none.")
        yield check(State.FAULT, finding, _("Add the partners, or import them from a spreadsheet."))
        return
    country = Country.current()
    days, gaps = country.confirm_every_days, list(directory.gaps(country))
    findings = []
    if failed := Contact.objects.failed():
        findings.append(_("A number or address has failed for: %(names)s.") % {"names": named(failed)})
    if overdue := Contact.objects.overdue(days):
        findings.append(_("Not confirmed for over %(days)d days: %(names)s.") % {"days": days, "names": named(overdue)})
    if findings:
        remedy = _("Ring each one, then correct or confirm their details.")
        yield check(State.WARNING, " ".join(findings + gaps), remedy, page="adaptation:checks")
    elif gaps:
        yield check(State.WARNING, " ".join(gaps), _("Add the partners, or import them from a spreadsheet."))
    else:
        yield check(State.GOOD, _("All were entered or confirmed in the last %(days)d days.") % {"days": days})


def reach() -> Iterator[Check]:
    check = partial(Check, "reach", _("Reaching the partners"), page="contacts:directory")
    if unreached := cut_off():
        state = State.FAULT if any(partner.role for partner in unreached) else State.WARNING
        finding = _("No working channel can reach: %(names)s.") % {"names": named(unreached)}
        yield check(state, finding, _("Give each a mobile number, or set up or mend the channel that they need."))
    elif Contact.objects.active().exists():
        yield check(State.GOOD, _("Every partner with a number or an address is on a working channel."))


def last_drill() -> Iterator[Check]:
    check = partial(Check, "drill", _("Last drill"), page="drills:calendar")
    remedy = _("Schedule a national drill, or start one now.")
    last, missed = drills.last_drill(), drills.missed_since_last()
    started = last.started_at if last else None
    if last is None or started is None:
        findings = [_("No drill has been held.")]
    else:
        findings = [
            _("“%(title)s” was held on %(time)s.") % {"title": last.title, "time": page_time(started, dated=True)}
        ]
        if timezone.now() - started > DRILL_EVERY:
            findings.append(_("That is over three months ago."))
    if missed:
        findings.append(
            _("Not held as scheduled: %(times)s.") % {"times": named(page_time(d.scheduled_at) for d in missed)}
        )
    is_good = last is not None and len(findings) == 1
    yield check(State.GOOD, findings[0]) if is_good else check(State.WARNING, " ".join(findings), remedy)


def printed_manual() -> Iterator[Check]:
    check = partial(Check, "manual", _("Printed manual"), page="adaptation:manual")
    if finding := staleness():
        yield check(State.WARNING, finding, _("Print it for the duty desk. It is what works when the power fails."))
    else:
        yield check(State.GOOD, _("The last one printed is up to date."))
