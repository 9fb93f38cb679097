"""Whether a warning could be received and sent now, and what to fix if not."""
