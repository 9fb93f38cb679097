"""Releases, the outbox, channels and acknowledgements. It knows nothing of tsunamis."""

import twfp.compat  # noqa: F401
