"""Adding a release to the outbox, and withdrawing it."""
