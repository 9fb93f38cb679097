from sop.models.announcement import Announcement
from sop.models.bulletin import Bulletin, Receipt, Submission
from sop.models.checklist import Checklist, Step
from sop.models.decision import ALERTS, ENDINGS, Action, Decision
from sop.models.event import ENDED, Event, Sop, Source, State
from sop.models.procedure import ProcedureCopy, ProcedureVersion

__all__ = [
    "ALERTS",
    "ENDED",
    "ENDINGS",
    "Action",
    "Announcement",
    "Bulletin",
    "Checklist",
    "Decision",
    "Event",
    "ProcedureCopy",
    "ProcedureVersion",
    "Receipt",
    "Sop",
    "Source",
    "State",
    "Step",
    "Submission",
]
