"""The country, its staff and their roles, Attachments A to E, and the scripts."""

import twfp.compat  # noqa: F401
