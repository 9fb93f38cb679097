"""Earthquakes from the feeds: fetching, keeping, matching them to events, and waking the officer."""
