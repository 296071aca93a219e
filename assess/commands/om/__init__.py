"""`assess om`: conditioning an operating model, or reporting a bundled one."""
