# The instance's features and the budget choose a configuration.
name: fbt
