"""The cards of the console with no event."""
