"""Handing the duty from one officer to the next."""
