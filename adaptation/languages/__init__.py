"""Adding a language for messages and the public site, wording it, and checking it."""
