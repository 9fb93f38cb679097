"""The public status page. It is built from the decisions, not the CAP messages, so it is right even if CAP fails."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cache
from hashlib import blake2s
from importlib.resources import files

from django.conf import settings
from django.db.models import Max, Q, Subquery
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Country
from dispatch.releasing.holds import rehearsals_held
from dispatch.wording.marking import word
from logbook.models import Entry
from publish import wording
from sop.models import ALERTS, ENDINGS, Action, Decision, Event, State
from sop.telling.messages import another_threat_stands

MOST_BYTES = 25_000  # with the style sheet and the script, under 30 KB
ENDING_SHOWN_FOR = timedelta(hours=12)
DRILL_SHOWN_FOR = timedelta(hours=2)


@dataclass(frozen=True)
class Item:
    action: str
    at: datetime
    headline: str
    instruction: str
    areas: list[str]
    guarded: bool  # an all clear or retraction while another threat is open, so it must not suggest safety


@dataclass(frozen=True)
class Position:
    """All of the page's content, so that it can be rendered again while the database is down."""

    country: Country
    checked_at: datetime
    items: dict[str, list[Item]]  # by language
    rehearsal: str  # the mode of a drill or an exercise that is under way


def position(country: Country) -> Position:
    now, decisions = timezone.now(), _shown()
    items = {}
    for language in country.languages or [country.language]:
        with translation.override(language):
            items[language] = [_item(decision, country) for decision in decisions]
    return Position(country, now, items, "" if rehearsals_held() else _rehearsal())


def page(position: Position, language: str, *, stale: bool) -> str:
    items = position.items[language]
    room = max((len(item.areas) for item in items), default=0)
    with position.country.localised(language):
        context = {
            "country": position.country,
            "language": language,
            "others": [(code, name) for code, name in settings.LANGUAGES if code in set(position.items) - {language}],
            "checked_at": position.checked_at,
            "stale": stale,
            "in_force": any(item.action in ALERTS for item in items),
            "drill_word": word(position.rehearsal, language),
            "whole_country": wording.whole_country(position.country),
            "style_version": style()[1],
            "script_version": script()[1],
            "is_demo": settings.TWFP_DEMO,
        }
        while True:
            rows = [(item, item.areas[:room], len(item.areas[room:])) for item in items]
            html = render_to_string("publish/status.html", context | {"rows": rows})
            if len(html.encode()) <= MOST_BYTES or not room:
                return html
            room = room * 4 // 5


def style() -> tuple[str, str]:
    return _asset("status.css")


def script() -> tuple[str, str]:
    return _asset("age.js")


@cache
def _asset(name: str) -> tuple[str, str]:
    """A static file's text, and a hash of it for its URL."""
    text = (files("publish") / "data" / name).read_text("utf-8")
    return text, blake2s(text.encode(), digest_size=4).hexdigest()


def _shown() -> list[Decision]:
    """The alerts in force, strongest first. Only if there are none, the latest all clear or retraction."""
    public = Decision.objects.filter(event__mode=Mode.LIVE, action__in=(*ALERTS, *ENDINGS))
    in_force = public.filter(event__state=State.ALERTING).order_by().values("event").annotate(last=Max("pk"))
    public = public.select_related("event__procedure")
    if alerts := list(public.filter(pk__in=in_force.values("last"))):
        return sorted(alerts, key=lambda alert: (ALERTS.index(Action(alert.action)), alert.pk), reverse=True)
    # Hide an all clear or retraction once the same event, or a newer one, has become a threat.
    reopened = Q(event__state__in=(State.ASSESSING, State.STANDING_BY))
    ending = public.filter(~reopened, action__in=ENDINGS, at__gt=timezone.now() - ENDING_SHOWN_FOR).last()
    return [ending] if ending and not _threat_opened_since(ending) else []


def _threat_opened_since(ending: Decision) -> bool:
    """By the order of the log, which holds even if the clock was set back."""
    decided = Entry.objects.filter(topic=ending.event.topic, action="event.decided", detail__decision=ending.action)
    before = Entry.objects.filter(pk__lt=Subquery(decided.order_by("-pk").values("pk")[:1]))
    return any(not before.filter(topic=event.topic).exists() for event in Event.objects.standing())


def _item(decision: Decision, country: Country) -> Item:
    # The page lists the areas, so the instruction need not.
    words = wording.words(decision, country, [{"name": _("the listed areas")}])
    names = [area["name"] for area in wording.areas_of(decision)]
    guarded = decision.action in ENDINGS and another_threat_stands(decision.event)
    return Item(decision.action, decision.at, words.headline, words.instruction, names, guarded)


def _rehearsal() -> str:
    """The mode of a drill or exercise already sent to broadcasters, whose listeners may check this page, or ""."""
    heard = Decision.objects.filter(
        event__mode__in=(Mode.DRILL, Mode.EXERCISE),
        action__in=(*ALERTS, Action.DRILL),
        at__gt=timezone.now() - DRILL_SHOWN_FOR,
    )
    return heard.exclude(event__state=State.CLOSED).values_list("event__mode", flat=True).last() or ""
