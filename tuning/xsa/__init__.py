"""Extended Survivors Analysis."""
