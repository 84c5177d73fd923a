"""The configuration of `ctt run` and `ctt tune`."""
