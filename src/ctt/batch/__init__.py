"""Run batches, and compare and replay them."""
