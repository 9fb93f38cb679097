"""Putting a message in the outbox, and taking it back."""
