"""The SOPs' steps, the Director's revisions of them, and each event's checklist."""
