"""Experiments: plan jobs, run them in parallel, and log them to MLflow."""
