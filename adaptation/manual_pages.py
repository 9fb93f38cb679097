"""The pages of the printed manual, which is used when the computer is down."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.html import escape, format_html
from django.utils.safestring import mark_safe
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from adaptation import procedure_editing as editing
from adaptation.manual import Manual
from bulletins.model import Mode
from contacts import languages
from contacts.levels import level_values
from contacts.maps import areas_map
from contacts.models import Attachment, Contact, ContactRole
from contacts.safe_places.listing import numbered
from contacts.safe_places.withholding import offered, withheld
from contacts.safe_places.zone_map import zone_map
from contacts.script_texts import SCRIPTS
from contacts.scripts import fill
from core.pdf import render_pdf
from dispatch.wording import marking
from sop.models import Sop
from sop.protocol import felt, procedures
from sop.protocol.steps import CHOOSE, Audience, Branch, StepText
from sop.rules.audience import levels_of_script

STYLESHEETS = ["core/print.css", "adaptation/manual.css"]
PAPERS = {"letter": ["adaptation/letter.css"], "a4": []}
_LISTS: dict[str, str] = {Audience.DEVICES: "C", Audience.MEDIA: "D", Audience.CELL: "E"}
# What to read out when evacuating, and when only clearing the beaches.
_ALERT_SCRIPTS: dict[str, tuple[str, str]] = {
    Audience.AUTHORITIES: ("evacuate_authorities", "clear_authorities"),
    Audience.DEVICES: ("evacuate_devices", "clear_devices"),
    Audience.MEDIA: ("F", "clear_media"),
    Audience.CELL: ("F", "clear_media"),
    Audience.COAST_GUARD: ("G", "clear_mariners"),
}
_DRILL_SCRIPTS: dict[str, str] = {Audience.MEDIA: "I", Audience.CELL: "I", Audience.COAST_GUARD: "J"}
_REPORTS: dict[str, str] = {Sop.D: "final_report", Sop.E: "test_report", Sop.F: "drill_notice"}
_WIDE_GAP = '<span class="gap wide"></span>'
_FOR_SOME_ZONES = ("all_clear_zones", "lowered_devices", "update")
# Scripts of different severity never share a page. The heads-ups are automatic, and are left out.
_SCRIPT_PAGES = [
    (gettext_lazy("Scripts: evacuate"), ["evacuate_authorities", "evacuate_devices"]),
    (
        gettext_lazy("Scripts: clear beaches and harbours"),
        ["clear_authorities", "clear_devices", "clear_media", "clear_mariners"],
    ),
    (gettext_lazy("Scripts: watch"), ["watch_authorities", "watch_media", "watch_mariners"]),
    (
        gettext_lazy("Scripts: stand by and information"),
        ["stand_by", "information", "volcano_authorities", "volcano_mariners"],
    ),
    (
        gettext_lazy("Scripts: update, step down and cancel"),
        ["update", "lowered_devices", "all_clear_zones", "cancel", "cancel_media", "threats_over"],
    ),
    (
        gettext_lazy("Scripts: no threat, reports and drills"),
        [
            "no_threat",
            "no_threat_without_bulletin",
            "information_no_threat",
            "final_report",
            "test_report",
            "drill_notice",
        ],
    ),
    (
        gettext_lazy("Scripts: all clear and false alarm"),
        ["all_clear", "all_clear_media", "all_clear_mariners", "retraction"],
    ),
]


@dataclass(frozen=True)
class Line:
    """One line of a tick list, with the pages and the number that it needs."""

    row: editing.StepRow
    contact: Contact | None = None
    attachment: str = ""
    script: str = ""
    beach_script: str = ""

    @property
    def branch(self) -> str:
        return self.row.branch

    @property
    def script_title(self) -> str:
        """For a script that shares its page with others. The attachments have a page each."""
        return str(SCRIPTS[self.script].title) if len(self.script) > 1 else ""


def as_pdf(manual: Manual, language: str, paper: str) -> bytes:
    return render_pdf(as_html(manual, language), STYLESHEETS + PAPERS[paper])


def as_html(manual: Manual, language: str, *, on_screen: bool = False) -> str:
    country = manual.country
    with country.localised(language):
        scripts = _scripts(manual, language)
        context = {
            "manual": manual,
            "country": country,
            "language": language,
            "is_demo": settings.TWFP_DEMO,
            "stylesheets": [*STYLESHEETS, "adaptation/browser.css"] if on_screen else [],
            "version": editing.version_in_force(),
            "first_calls": [c for role in ContactRole.values if (c := _first(manual, role))],
            "has_own_products": country.code in ("PR", "VI", "VG"),
            "hours": range(24),
            "clocks": _clocks(manual),
            "recommendations": editing.recommendation_rows(manual.procedures),
            "sops": {
                sop: {"letter": sop, "title": title, "lines": tick_list(manual, sop)} for sop, title in Sop.choices
            },
            "attachments": {
                letter: {
                    "letter": letter,
                    "title": title,
                    "rows": [c for c in manual.partners if c.attachment == letter],
                }
                for letter, title in Attachment.choices
            },
            "map": areas_map(country, manual.areas),
            "safe_places": _safe_places(manual),
            "withheld": withheld(),
            "has_populations": any(area.population is not None for area in manual.areas),
            "scripts": scripts,
            "script_pages": [(title, [scripts[key] for key in keys]) for title, keys in _SCRIPT_PAGES],
            "signs": felt.STRONG_SIGNS.values(),
            "scale": felt.SCALE,
        }
        return render_to_string("adaptation/manual/manual.html", context)


def _first(manual: Manual, role: str) -> Contact | None:
    return next((contact for contact in manual.partners if contact.role == role), None)


def tick_list(manual: Manual, sop: str) -> list[Line]:
    lines = []
    for row in editing.shown_rows(manual.procedures, sop, manual.country):
        step = row.step
        if not step.audience:
            lines.append(Line(row, attachment="B" if step.key == CHOOSE and manual.areas else ""))
        else:
            lines.append(
                Line(row, _first(manual, step.audience), _LISTS.get(step.audience, "A"), *_scripts_of(sop, step))
            )
    return lines


def _scripts_of(sop: str, step: StepText) -> tuple[str, str]:
    if step.branch == Branch.ALERT:
        return _ALERT_SCRIPTS[step.audience]
    if step.branch == Branch.STAND_BY:
        return "stand_by", ""
    return _DRILL_SCRIPTS.get(step.audience) or _REPORTS.get(sop, "no_threat"), ""


def _clocks(manual: Manual) -> list[tuple[str, list[str]]]:
    """The local hour for each hour of UTC: one row, or two where the clocks change."""
    seasons = [datetime(manual.at.year, month, 15, tzinfo=UTC) for month in (1, 7)]
    winter, summer = (
        [f"{(day + timedelta(hours=hour)).astimezone(manual.country.zone):%H}" for hour in range(24)] for day in seasons
    )
    return [(_("Local"), winter)] if winter == summer else [(_("Winter"), winter), (_("Summer"), summer)]


def _safe_places(manual: Manual) -> list[tuple[Any, ...]]:
    """Each area with its numbered places and its map. There is no such section while no area has a place."""
    listed = [(area, numbered(area.safe_places.all())) for area in manual.areas] if manual.places else []
    drawn = offered(manual.places)  # as on the poster
    return [(area, places, zone_map(area, drawn[area.pk], manual.areas) if places else "") for area, places in listed]


def _scripts(manual: Manual, own_language: str) -> dict[str, dict[str, Any]]:
    """Each script in every language in which it may have to be read out, the manual's language first."""
    scripts: dict[str, dict[str, Any]] = {
        key: {"key": key, "script": each, "texts": []} for key, each in SCRIPTS.items()
    }
    for language in dict.fromkeys([own_language, *manual.languages]):
        with translation.override(language):
            gaps = _gaps(manual)
            names = {key: _level_names(manual, key) for key in SCRIPTS}
        for key, script in SCRIPTS.items():
            values, full = gaps | names[key], manual.book[key][language]["full"]
            if key in _FOR_SOME_ZONES:
                values["areas"] = values["coasts"] = _WIDE_GAP  # for the officer to name them
            if key == "stand_by":  # TWFP adds these itself when it sends it
                full = " ".join([full, *(each for each in ("{arrival}", "{waves}") if each not in full)])
            text = marking.marked(full, Mode.DRILL if script.for_drills else Mode.LIVE, language)
            if "{areas}" in text or "{coasts}" in text:
                scripts[key]["names_areas"] = True
            scripts[key]["texts"].append((language, languages.names()[language], mark_safe(fill(escape(text), values))))
    return scripts


def _level_names(manual: Manual, script: str) -> dict[str, str]:
    """A script that goes out under several levels keeps a gap for the name."""
    levels = levels_of_script(script)
    return (
        {name: escape(value) for name, value in level_values(manual.country, levels[0].key).items()} if levels else {}
    )


def _gaps(manual: Manual) -> dict[str, str]:
    """The placeholders as HTML. What comes from the bulletin is a gap for the officer to fill."""
    gap = '<span class="gap"></span>'
    listed = manual.country.areas_complete and manual.areas
    coasts = ", ".join(map(str, manual.areas)) if listed else _("all coasts and outlying islands")
    coasts = format_html("<mark>[{}]</mark>", coasts) if manual.areas else escape(coasts)
    arrival = escape(_("The first wave is expected at %(time)s local time.")) % {"time": gap}
    return {name: escape(value) for name, value in procedures.names(manual.country).items()} | {
        "areas": coasts,
        "coasts": coasts,
        "arrival": arrival,
        "eta": arrival,
        "waves": escape(_("Forecast: %(level)s.")) % {"level": _WIDE_GAP},
        "level": _WIDE_GAP,
        "vessels": escape(
            _(
                "Make for water over 100 m deep only if you can get there before the wave. "
                "Otherwise, leave the vessel and go to high ground."
            )
        ),
        "boats": escape(_("Make for water over 100 m deep only if there is time.")),
        "volcano": _WIDE_GAP,
        "notice": escape(_("The notice says: %(words)s")) % {"words": _WIDE_GAP},
        **dict.fromkeys(("alert", "Alert", "ALERT"), _WIDE_GAP),
        "source": escape(_("Source: %(place)s.")) % {"place": _WIDE_GAP},
    }
