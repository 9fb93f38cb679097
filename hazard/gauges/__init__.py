"""Sea-level stations: choosing and polling them, judging their readings, and showing the result."""
