"""Sending the outbox's deliveries to the providers, and recording the outcomes."""
