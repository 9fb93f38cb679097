"""Intake, the event state machine and the checklists of SOP A to F."""

import twfp.compat  # noqa: F401
