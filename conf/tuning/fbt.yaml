# Random forests choose a configuration from the instance's features.
name: fbt
