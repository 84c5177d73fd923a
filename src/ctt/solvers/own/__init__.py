"""Run a user's own solver, and trust nothing of it but what the validator finds."""
