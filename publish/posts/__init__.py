"""The country's own channels: posts through Apprise, posts by hand, and the picture card that both carry."""
