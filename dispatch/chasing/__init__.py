"""Acknowledgements, and the escalation ladder for a partner who does not acknowledge."""
