"""A zone's evacuation poster: one page, for a wall."""
