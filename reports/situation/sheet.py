"""All the words of a situation report, in the active language. The page, the PDF and the text are made from them."""

from dataclasses import dataclass

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext as _

from bulletins.model import Mode
from dispatch.wording.marking import word
from reports.situation import happened, partners, position, seen
from reports.situation.facts import Facts, digest
from reports.situation.phrases import Line, Section, Times, clipped


@dataclass(frozen=True)
class Sheet:
    mark: str  # such as DRILL, for anything that is not real
    flags: list[str]
    title: str
    in_force: position.InForce
    paragraph: Line | None
    happened: Section
    seen: Section
    partners: Section


def write(facts: Facts, time: Times) -> Sheet:
    mark = _mark(facts)
    unreal = _("%(mark)s. This report describes no real event.") % {"mark": mark}
    if facts.event.mode == Mode.TEST:
        unreal = _("%(mark)s. This report is about a communications test.") % {"mark": mark}
    return Sheet(
        mark,
        list(filter(None, [unreal if mark else "", position.real_threat(facts)])),
        happened.title(facts),
        position.of(facts, time),
        _paragraph(facts, time),
        happened.section(facts, time),
        seen.section(facts, time),
        partners.section(facts),
    )


def digest_of(facts: Facts) -> str:
    """The same for the same facts, whoever reads them and on whatever day."""
    with facts.country.localised("en"):
        return digest(repr((facts.basis, write(facts, Times(None)))))


def _mark(facts: Facts) -> str:
    if facts.event.mode == Mode.TEST:
        return _("Test").upper()
    return word(facts.event.mode, translation.get_language()) or ("DEMO" if settings.TWFP_DEMO else "")


def _paragraph(facts: Facts, time: Times) -> Line | None:
    if not (paragraph := facts.paragraph):
        return None
    return Line(f"{clipped(str(paragraph.by))}, {time(paragraph.at)}", paragraph.text)
