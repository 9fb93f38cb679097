"""The routes by which bulletins arrive unattended: mailbox, drop folder and feeds."""

import twfp.compat  # noqa: F401
