"""Stand-ins for the functions of `publish` that gave a decision one set of words and one list of areas."""

from collections.abc import Mapping, Sequence
from typing import Any

from contacts.models import Country
from publish import wording
from sop.models import ALERTS, ENDINGS, Action, Decision
from sop.telling.statements import Statement

ACTIONS = (*ALERTS, Action.DRILL, *ENDINGS)


def words(decision: Decision, country: Country, areas: Sequence[Mapping[str, Any]]) -> wording.Words:
    statement = Statement(decision, country)
    return wording.words_of(statement, wording.sections(statement)[0])


def alerts_before(decision: Decision) -> list[Decision]:
    if decision.action in ALERTS and not decision.is_update:
        return []
    run = []
    for alert in decision.event.decisions.filter(pk__lt=decision.pk, action__in=ALERTS).order_by("-pk"):
        run.append(alert)
        if not alert.is_update:
            break
    return run


def areas_of(decision: Decision) -> list[dict[str, Any]]:
    covered = [decision] if decision.action in (*ALERTS, Action.DRILL) else alerts_before(decision)
    return list(covered[0].areas) if covered and all(each.areas for each in covered) else []
