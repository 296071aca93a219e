"""From an operating-model study, or a saved model, to arrays and plain settings."""
