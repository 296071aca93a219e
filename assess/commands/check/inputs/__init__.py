"""The observations and the projections of a check, brought to the same indicators and the same scale."""
