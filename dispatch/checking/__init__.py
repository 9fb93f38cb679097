"""Finding out, before a warning needs them, whether the account and the routes work, and whom they can reach."""
