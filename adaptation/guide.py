"""The set-up tasks. Each is checked against current data, so a finished task can become unfinished again."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format, get_format
from django.utils.translation import gettext as _

from adaptation import checks, manual
from adaptation.languages import standing
from adaptation.models import DetailsRequest, FocalPoint
from contacts import directory, roster
from contacts.country import general_names
from contacts.languages import phrases
from contacts.models import Country, Language, Role, Staff
from core.names import named
from dispatch import config
from dispatch.checking.reach import cut_off
from dispatch.console import health
from dispatch.models import Channel
from dispatch.releasing import own_phone
from inbound.health import routes

ROSTER_AHEAD = timedelta(days=7)


@dataclass(frozen=True)
class Task:
    key: str
    title: str
    about: str  # what it is for, or what is set now
    url: str
    lacking: list[str]


def tasks(country: Country) -> list[Task]:
    page = reverse("contacts:country")
    place = {
        "country": country.name,
        "zone": country.time_zone,
        "time": f"{timezone.localtime(timezone=country.zone):%H:%M}",
    }
    rows = [
        (
            "country",
            _("Country and time zone"),
            _("%(country)s, %(zone)s. The time there is now %(time)s.") % place,
            page,
            _reviewed(country),
        ),
        (
            "names",
            _("The agencies' local names"),
            _("They fill in the checklists, the scripts and the manual."),
            f"{page}#part-focal_point_name",
            _names(country),
        ),
        (
            "staff",
            _("Staff and roles"),
            _("Duty officers decide, the Director gives the all clear, and observers only read."),
            reverse("contacts:staff"),
            _staff(),
        ),
        (
            "roster",
            _("Duty roster"),
            _("Who is rung first when a bulletin comes."),
            reverse("contacts:roster"),
            _roster(),
        ),
        (
            "directory",
            _("Directory"),
            _("Who is warned. Type the partners in, or import your spreadsheet."),
            reverse("contacts:directory"),
            directory.gaps(country),
        ),
        ("routes", _("Routes in"), _("How bulletins reach this system."), reverse("inbound:routes"), _routes()),
        (
            "channels",
            _("Channels out"),
            _("How texts, calls and e-mail leave it."),
            reverse("dispatch:channels"),
            _channels(),
        ),
        (
            "standing_order",
            _("Standing order"),
            f"{country.get_standing_order_display()}.",
            f"{page}#part-standing_order",
            _reviewed(country),
        ),
        (
            "test",
            _("A test message to your own phone"),
            _("It takes the same road as a warning."),
            reverse("dispatch:test"),
            _test(),
        ),
        (
            "checks",
            _("Checks of partners' details"),
            _("A periodic text asks each partner to confirm their details."),
            reverse("adaptation:checks" if country.ask_to_confirm else "adaptation:check_schedule"),
            _checks(country),
        ),
        (
            "focal_point",
            _("The focal point's details"),
            _("They fill in the contact form for PTWC."),
            reverse("adaptation:focal_point"),
            _focal_point(),
        ),
        (
            "manual",
            _("The printed manual"),
            _("For the day the computer is off. Print it last."),
            reverse("adaptation:manual"),
            filter(None, [manual.staleness()]),
        ),
    ]
    if phrases.offered_in(country.code) or Language.objects.exists():
        about, offer = _("Partners and the public are warned in their own."), standing.offer(country)
        has_none = not Language.objects.exclude(checked_at=None).exists()
        lacking = [offer or _("It is not used until you have marked it as checked.")] if has_none else []
        rows.insert(2, ("languages", _("Languages"), about, reverse("adaptation:languages"), iter(lacking)))
    return [Task(key, title, about, url, list(lacking)) for key, title, about, url, lacking in rows]


def _reviewed(country: Country) -> Iterator[str]:
    if not country.reviewed_at:
        yield _("Check that this is right, and save it.")


def _names(country: Country) -> Iterator[str]:
    ours = {"focal_point_name": country.focal_point_name, "dmo_name": country.dmo_name}
    if any(ours.items() <= general_names(language).items() for language, _name in settings.LANGUAGES):
        yield _("The focal point and the disaster management organisation still have general names.")
    if not country.ptwc_phone_confirmed:
        yield _("Ask PTWC whether %(number)s is its 24-hour number, then tick the box.") % {
            "number": country.ptwc_phone
        }


def _staff() -> Iterator[str]:
    staff = list(Staff.objects.filter(is_active=True).exclude(role=Role.OBSERVER))
    if all(person.is_director for person in staff):
        yield _("No duty officer has an account.")
    if silent := [str(person) for person in staff if not (person.mobile or person.phone)]:
        yield _("No number for: %(names)s.") % {"names": ", ".join(silent)}


def _roster() -> Iterator[str]:
    now = timezone.now()
    for start, _end in roster.gaps(now, now + ROSTER_AHEAD)[:1]:
        yield _("Nobody is on duty from %(start)s.") % {
            "start": date_format(timezone.localtime(start), get_format("MONTH_DAY_FORMAT") + ", H:i")
        }


def _routes() -> Iterator[str]:
    switched_on = [route for route in routes() if route.configured]
    if not switched_on:
        yield _("No route is switched on, so a bulletin comes in only if somebody pastes it.")
    yield from (f"{route.name}: {route.detail}" for route in switched_on if not route.ok)


def _channels() -> Iterator[str]:
    ready = config.open_channels(config.current())
    if Channel.SMS not in ready:
        yield _("No provider is set up, so no text or call is sent.")
    elif Channel.VOICE not in ready:
        yield _("Texts can be sent, but nobody can be rung.")
    if Channel.SMS in ready and (unreached := cut_off()):
        yield _("No working channel can reach: %(names)s.") % {"names": named(unreached)}
    if not config.public_url():
        yield _("No public address is set, so partners cannot acknowledge by link or key press.")
    yield from (f"{each.name}: {each.detail}" for each in health.channels() if each.configured and not each.ok)


def _test() -> Iterator[str]:
    if not own_phone.test_got_through():
        yield _("No test message has got through yet.")


def _checks(country: Country) -> Iterator[str]:
    if not country.ask_to_confirm:
        yield _("They are switched off.")
    elif cause := checks.obstacle():
        yield cause
    if DetailsRequest.objects.filter(awaits_director=True).exists():
        yield _("A partner's corrections wait for you to accept them.")


def _focal_point() -> Iterator[str]:
    details = FocalPoint.current()
    fields = [field for field in FocalPoint._meta.fields if field.name in ("person", "address", "phone", "email")]
    if empty := [str(field.verbose_name) for field in fields if not getattr(details, field.name)]:
        yield _("Still empty: %(fields)s.") % {"fields": ", ".join(empty)}
