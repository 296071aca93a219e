"""`assess cpue`: standardised indices from logbooks."""
