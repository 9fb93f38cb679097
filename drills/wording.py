"""The texts that we write for a drill: the Director's message, the objectives, the injects and the press release."""

from collections.abc import Iterator

from django.utils import timezone, translation
from django.utils.formats import date_format, get_format
from django.utils.translation import gettext as _

from bulletins.model import Mode
from contacts.models import Country
from dispatch.wording.marking import marked, word
from drills import own_scenario
from drills.models import OWN, Drill
from drills.scenarios import SCENARIOS, Scenario
from sop.telling import wording

FELT_WITHIN_KM = 300


def announcement(drill: Drill, country: Country) -> str:
    if drill.mode == Mode.PRACTICE:
        return _("PRACTICE. Work SOP F as if the Director had announced a national drill. Nothing will be sent.")
    text = _(
        "From the Director, %(dmo)s, to the duty officer, %(focal_point)s.\n\n"
        "This is a national drill of the tsunami warning system. There is no tsunami. "
        "Work SOP F now. The clock started at %(time)s.\n\nThis is only a drill."
    ) % {"dmo": country.dmo_name, "focal_point": country.focal_point_name, "time": f"{timezone.localtime():%H:%M:%S}"}
    return marked(text, Mode.DRILL, country.desk_language)


def objectives(mode: str) -> str:
    if mode == Mode.DRILL:
        lines = [
            _("The duty officer takes the Director's message and releases the drill messages without delay."),
            _("Every partner in Attachments A, C, D and E is reached, and acknowledges."),
            _("Wrong numbers and failed channels are found."),
        ]
    else:
        lines = [
            _("Every message from the warning centre reaches the duty officer."),
            _("The duty officer follows the right SOP, and decides before the first wave."),
            _("The authorities, the media and the coast guard are told promptly, and acknowledge."),
            _("The alert is ended only when it is safe."),
        ]
    return "\n".join(lines)


def outlook(scenario: Scenario, country: Country) -> str:
    """A short description of the scenario's forecast for our country."""
    if not scenario.threatens(country.code):
        return _("its forecast has no hazardous wave for us")
    level = scenario.heights.get(country.code)
    height = str(wording.LEVELS[level]) if level else _("no height is forecast")
    minutes = scenario.first_wave(country.code)
    if minutes is None:
        return _("%(height)s, with no arrival time") % {"height": height}
    return _("%(height)s, first wave after %(minutes)d min") % {"height": height, "minutes": minutes}


def injects(scenario: Scenario, country: Country) -> Iterator[tuple[int, int, str]]:
    """Each inject's fixed number, its minute and its text."""
    quake, wave = scenario.earthquake, scenario.first_wave(country.code)
    if country.territory.distance_km(quake.latitude or 0, quake.longitude or 0) <= FELT_WITHIN_KM:
        yield 1, 1, _("Several callers felt the ground shake. They ask whether they should leave the shore.")
    second = scenario.messages[1]
    yield 2, second + 3, _("A reporter has seen talk of a tsunami on social media, and asks you to confirm it on air.")
    if wave is None or not scenario.threatens(country.code):
        return
    if wave > second + 10:
        yield 3, second + 8, _("The harbour master has a ferry loading passengers, and asks whether it should sail.")
    yield 4, wave, _("The police report that the sea is drawing back, and that people are walking out to look.")
    yield 5, wave + 15, _("The fire service reports boats adrift and water on the coast road. One siren did not sound.")
    yield 6, wave + 45, _("People at an assembly point say that the wave has been, and want to go home.")


def press_release(drill: Drill, country: Country) -> str:
    """The Director's text, or else a draft generated from the current plan."""
    return drill.press_release or draft_press_release(drill, country)


def draft_press_release(drill: Drill, country: Country) -> str:
    moment = drill.scheduled_at.astimezone(country.zone)
    with translation.override(country.desk_language):
        values = {
            "country": country.name,
            "dmo": country.dmo_name,
            "title": drill.title,
            "day": date_format(moment, "l " + get_format("DATE_FORMAT")),
            "time": f"{moment:%H:%M}",
            "word": word(drill.mode, country.language),
        }
        paragraphs = [
            _("%(country)s to test its tsunami warning system") % values,
            _(
                "On %(day)s at %(time)s, %(dmo)s will hold “%(title)s”. The emergency services, broadcasters and "
                "mobile networks will practise passing on a tsunami warning. There is no tsunami."
            )
            % values,
        ]
        is_own = drill.scenario == OWN
        if (
            scenario := own_scenario.build(drill.own_scenario, country.code)
            if is_own
            else SCENARIOS.get(drill.scenario)
        ):
            paragraphs.append(_("They will respond to a made-up event: %(name)s.") % {"name": scenario.title})
        if drill.sounds_devices:
            paragraphs.append(_("Sirens and other alerting devices will sound."))
        paragraphs += [
            _(
                "Every message will begin with the word %(word)s. If a real tsunami threatens, the test will stop at "
                "once, and messages will not carry that word."
            )
            % values,
            _(
                "Use the day to learn your way to high ground. If you ever feel a strong or long earthquake, or see "
                "the sea draw back, leave the shore without waiting for a warning."
            ),
            _("For more information, contact %(dmo)s.") % values,
        ]
    return "\n\n".join(paragraphs)
