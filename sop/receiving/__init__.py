"""Storing, reading and filing what comes in."""
