"""`assess mse`: management procedures tested against an operating model."""
