"""Where to go: each zone's assembly points, shelters, refuge buildings and routes."""

from contacts.safe_places.listing import stamp

__all__ = ["stamp"]
