"""What the console shows of the outbox: who has acknowledged, and whether each channel works."""
