"""What the public and the alerting tools read: CAP messages, their feeds and the status page."""

import twfp.compat  # noqa: F401
