"""SOP A to F as shipped: every step and branch of the protocol, in its order."""

from dataclasses import dataclass
from enum import StrEnum

from django.utils.translation import gettext_noop

from sop.rules.audience import Audience


class Branch(StrEnum):
    NO_THREAT = "no_threat"
    STAND_BY = "stand_by"
    ALERT = "alert"


@dataclass(frozen=True)
class StepText:
    """A step with no audience is done by hand, and one with no branch belongs to them all."""

    key: str
    number: str
    text: str
    audience: str = ""
    branch: str = ""
    target_minutes: int | None = None


# Steps that the software acts on by name.
REVIEW, CALL_PTWC, CHOOSE, END = "review", "call_ptwc", "choose", "end"
CALL_OBSERVATORY = "call_observatory"
CALLS = (CALL_PTWC, CALL_OBSERVATORY)  # each has a place for its answer

_EACH_AUTHORITY = [
    (Audience.DMO, "i", gettext_noop("Tell the Director, {dmo}.")),
    (Audience.POLICE, "ii", gettext_noop("Tell the police: {police}.")),
    (Audience.FIRE, "iii", gettext_noop("Tell the fire service: {fire}.")),
    (Audience.DEFENCE, "iv", gettext_noop("Tell the defence force: {defence}.")),
    (Audience.OTHER_AUTHORITIES, "v", gettext_noop("Tell the other civil authorities in Attachment A.")),
]


def _tell_each_authority(number: str, branch: str = "") -> list[StepText]:
    return [
        StepText(f"tell_{audience}", f"{number}.{numeral}", text, audience, branch)
        for audience, numeral, text in _EACH_AUTHORITY
    ]


def _end(number: str) -> StepText:
    return StepText(END, number, gettext_noop("End of the procedure: close the event."))


def _threat_steps(*before_choosing: StepText) -> list[StepText]:
    def alert(key: str, number: str, text: str, audience: str = "") -> StepText:
        return StepText(key, number, text, audience, Branch.ALERT)

    return [
        StepText(REVIEW, "1", gettext_noop("Read the message, and find out whether {country} is threatened.")),
        *_tell_each_authority("1a", Branch.NO_THREAT),
        StepText("monitor", "1a.vi", gettext_noop("Keep watching for further messages."), branch=Branch.NO_THREAT),
        StepText(
            "stand_by",
            "1c",
            gettext_noop("Tell the civil authorities that a threat is being assessed (Attachment A)."),
            Audience.AUTHORITIES,
            Branch.STAND_BY,
        ),
        *before_choosing,
        alert(
            CHOOSE,
            "1b.i–ii",
            gettext_noop(
                "Choose what to clear: all coasts and outlying islands, the areas in Attachment B, or beaches."
            ),
        ),
        alert(
            "authorities",
            "1b.iii",
            gettext_noop("Give the civil authorities the order and the arrival time (Attachment A)."),
            Audience.AUTHORITIES,
        ),
        alert("devices", "2", gettext_noop("Have the alerting devices sounded (Attachment C)."), Audience.DEVICES),
        alert(
            "media",
            "3",
            gettext_noop("Give radio, television and cable the broadcast script (Attachments D and F)."),
            Audience.MEDIA,
        ),
        alert("cell", "4", gettext_noop("Alert the cell providers (Attachment E)."), Audience.CELL),
        alert(
            "coast_guard",
            "5",
            gettext_noop("Give {coast_guard} the script for mariners (Attachment G)."),
            Audience.COAST_GUARD,
        ),
        alert(
            "report",
            "6",
            gettext_noop("Report to the Director at the {operations_centre}, and help until the alert ends."),
        ),
        _end("7"),
    ]


SHIPPED: dict[str, list[StepText]] = {
    "A": _threat_steps(),
    "B": _threat_steps(
        StepText(
            CALL_OBSERVATORY,
            "1d",
            gettext_noop("For a volcano: call its observatory. Check the alert colour and the exclusion radius."),
        ),
        StepText(
            CALL_PTWC,
            "1b",
            gettext_noop(
                "Call PTWC's duty officer on {ptwc_phone}, or join their conference call. "
                "Check the arrival time and wave height."
            ),
            branch=Branch.ALERT,
            target_minutes=20,
        ),
    ),
    "C": [
        StepText(REVIEW, "1", gettext_noop("Read the message, and check that it holds no threat to {country}.")),
        *_tell_each_authority("1"),
        _end("2"),
    ],
    "D": [
        StepText(REVIEW, "1", gettext_noop("Read the final message. It does not end a public alert.")),
        _tell_each_authority("1")[0],
        _end("2"),
    ],
    "E": [
        StepText(REVIEW, "1", gettext_noop("Read the message, and check that it is a test.")),
        *_tell_each_authority("1"),
        _end("2"),
    ],
    "F": [
        StepText(
            "announce", "1", gettext_noop("The Director announces the drill to the duty officer. The clock starts.")
        ),
        StepText(REVIEW, "2", gettext_noop("Read the drill message, and note when and how each copy came.")),
        *_tell_each_authority("2"),
        StepText(
            "devices",
            "3",
            gettext_noop("Tell the keepers of the alerting devices that this is a drill (Attachment C)."),
            Audience.DEVICES,
        ),
        # The protocol names the real evacuation script here by mistake.
        StepText(
            "media",
            "4",
            gettext_noop("Give radio, television and cable the drill script (Attachments D and I)."),
            Audience.MEDIA,
        ),
        StepText(
            "cell", "5", gettext_noop("Give the cell providers the drill script (Attachments E and I)."), Audience.CELL
        ),
        StepText(
            "coast_guard",
            "6",
            gettext_noop("Give {coast_guard} the drill script for mariners (Attachment J)."),
            Audience.COAST_GUARD,
        ),
        StepText(
            "report",
            "7",
            gettext_noop("Report to the Director who was reached, when and how, and in writing who did not answer."),
        ),
        StepText(
            "summary_report",
            "8",
            gettext_noop("The Director prepares the Drill Summary Report, and follows up with each agency."),
        ),
        StepText(
            END,
            "9",
            gettext_noop(
                "End the drill. The log goes to the Director and CDEMA; the report is due in 10 business days."
            ),
        ),
    ],
}
