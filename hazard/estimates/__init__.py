"""Keeping travel times ready, and showing them. The rest of the app asks `hazard.arrivals` for them."""
