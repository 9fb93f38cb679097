"""Reading what is laid over the map: a KMZ, or a geo-referenced picture. It needs no Django."""
