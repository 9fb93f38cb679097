"""Recommending and recording decisions."""
