from hazard.models.feed import Feed, Service

__all__ = ["Feed", "Service"]
