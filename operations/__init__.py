"""Running an installation: readiness, the log's pages, backup and restore."""

import twfp.compat  # noqa: F401
