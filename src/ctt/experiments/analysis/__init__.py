"""Compare, rank and plot logged batches."""
