"""Every name that a release offered and that has since moved or been replaced."""

# A module's old name, and its name today. Both give the same module object.
MOVED_MODULES = {
    "accounts.proof": "accounts.sign_in_forms",
    "demo.fence": "demo.loopback",
    "dispatch.acknowledgements": "dispatch.chasing.acknowledgements",
    "dispatch.board": "dispatch.console.board",
    "dispatch.claims": "dispatch.sending.claims",
    "dispatch.delivery_reports": "dispatch.sending.delivery_reports",
    "dispatch.health": "dispatch.console.health",
    "dispatch.holds": "dispatch.releasing.holds",
    "dispatch.ladder": "dispatch.chasing.ladder",
    "dispatch.latest": "dispatch.releasing.later_messages",
    "dispatch.marking": "dispatch.wording.marking",
    "dispatch.outbox": "dispatch.sending.outbox",
    "dispatch.outcomes": "dispatch.sending.outcomes",
    "dispatch.progress": "dispatch.sending.progress",
    "dispatch.releases": "dispatch.releasing.releases",
    "dispatch.rows": "dispatch.console.rows",
    "dispatch.rungs": "dispatch.chasing.rungs",
    "dispatch.sms": "dispatch.wording.sms",
    "dispatch.trial": "dispatch.releasing.own_phone",
    "dispatch.waking": "dispatch.sending.waking",
    "inbound.looks": "inbound.fetching",
    "inbound.quiet": "inbound.quiet_routes",
    "inbound.sources.fetching": "inbound.sources.downloading",
    "inbound.sources.sifting": "inbound.sources.tsunami_products",
    "inbound.telling": "inbound.staff_notices",
}

# For a module, by its name today: each name that it no longer defines, and where that is now.
OLD_NAMES = {
    "dispatch.chasing.acknowledgements": {"take_reply": "dispatch.chasing.replies:take_reply"},
    "dispatch.models": {
        "Lane": "dispatch.models:RouteState",
        "Mode": "twfp.compat.wrappers:ModeChoices",
        "REHEARSALS": "bulletins.model:REHEARSALS",
    },
    "dispatch.models.control": {"Lane": "dispatch.models.control:RouteState"},
    "dispatch.models.outbox": {"Mode": "twfp.compat.wrappers:ModeChoices"},
    "dispatch.sending.claims": {"waiting": "twfp.compat.sending:waiting"},
    "dispatch.sending.outbox": {
        "Outbox": "twfp.compat.sending:Outbox",
        "send_for_a_while": "twfp.compat.sending:send_for_a_while",
    },
    "dispatch.sending.waking": {"TASK": "twfp.compat.sending:TASK"},
    "dispatch.tasks": {"send": "twfp.compat.sending:send", "sweep": "twfp.compat.sending:sweep"},
    "operations.readiness.people": {"MOST_NAMED": "core.names:MOST_NAMED"},
    "publish.memory": {
        "Memory.can_go_unchecked": "twfp.compat.wrappers:can_go_unchecked",
        "Memory.unchecked": "twfp.compat.wrappers:unchecked",
        "Memory.version": "twfp.compat.wrappers:version",
    },
    "sop.console.readings": {"queued_for": "twfp.compat.wrappers:queued_for"},
    "sop.models": {"Mode": "twfp.compat.wrappers:ModeChoices"},
    "sop.models.event": {"Mode": "twfp.compat.wrappers:ModeChoices"},
    "sop.signals": {"threat_opened": "sop.signals:threat_standing"},
}
