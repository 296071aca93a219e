"""`assess vpa`: from a study file to a fitted VPA and its tables."""
