"""Run the trials of `ctt tune`, and turn them into a stored result."""
