"""Acknowledgements, and the ladder that chases a partner who gives none."""
