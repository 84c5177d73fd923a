"""Everything that knows Hydra, MLflow or workers."""
