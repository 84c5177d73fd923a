"""What every layer shares: tasks, settings, budgets and results."""
