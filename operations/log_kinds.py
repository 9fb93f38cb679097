"""The kinds of entry in the log's filter. An action is "subject.verb", and a kind has several subjects."""

from django.utils.translation import gettext_lazy as _

KINDS = {
    "bulletins": (_("Bulletins and routes in"), "bulletin products route test"),
    "decisions": (_("Events and decisions"), "event checklist step standing_order task"),
    "messages": (_("Messages and answers"), "release delivery notification message partner"),
    "publishing": (_("Public alerts (CAP)"), "cap push"),
    "hazards": (_("Earthquakes and gauges"), "earthquake gauge sighting station feed"),
    "drills": (_("Drills"), "drill calendar"),
    "reports": (_("Reports"), "report improvement situation"),
    "partners": (_("Directory"), "contact vulnerablearea safeplace partnergroup directory"),
    "duty": (_("Duty roster"), "shift duty"),
    "people": (_("Staff and sign-ins"), "account staff token"),
    "protocol": (_("Procedures and scripts"), "procedures script manual"),
    "set-up": (_("Set-up"), "country focalpoint channels ladder weekly_text backdrop monitor backup"),
}
_KIND_OF = {subject: kind for kind, (_label, subjects) in KINDS.items() for subject in subjects.split()}


def kind_of(action: str) -> str:
    """A subject that is listed nowhere is a kind of its own, so that every entry can be found."""
    subject = action.partition(".")[0]
    return _KIND_OF.get(subject, subject)


def label_of(kind: str) -> str:
    return str(KINDS[kind][0]) if kind in KINDS else kind


def subjects_of(kind: str) -> list[str]:
    return KINDS[kind][1].split() if kind in KINDS else [kind]


def topic_label(topic: str) -> str:
    """The topic "event:8" reads "Event 8". One with no number that a reader knows is named by its kind."""
    kind, _colon, number = topic.partition(":")
    numbered = {
        "event": _("Event"),
        "report": _("Report"),
        "route": _("Route"),
        "message": _("Message"),
        "test": _("Test"),
    }
    if kind in numbered:
        return f"{numbered[kind]} {number}"
    return str(
        {"drill": _("Drill"), "own-phone": _("Test message"), "weekly-text": _("Weekly test text")}.get(kind, topic)
    )
