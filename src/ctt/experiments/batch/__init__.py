"""Plan, run and replay batches."""
