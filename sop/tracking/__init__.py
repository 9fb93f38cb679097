"""An event's life, from its opening to its closing."""
