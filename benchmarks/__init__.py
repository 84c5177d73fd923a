"""Measurements behind docs/results.md. Run them as modules: python -m benchmarks.targets."""
