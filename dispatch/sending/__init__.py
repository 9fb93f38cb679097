"""Taking deliveries from the outbox to the providers, and recording what came of them."""
