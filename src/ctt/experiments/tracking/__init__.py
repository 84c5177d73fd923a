"""Write to MLflow and read from it. Only a command's own process does."""
