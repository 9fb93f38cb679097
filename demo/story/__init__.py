"""The story that the demo tells, from an earthquake to its situation report."""
