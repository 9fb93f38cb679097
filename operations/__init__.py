"""Running an installation: readiness, the log's pages, backup and restore."""
