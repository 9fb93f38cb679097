"""Reading the earthquake feeds, and the centre's criteria. Plain Python, with no Django, I/O or clock."""
