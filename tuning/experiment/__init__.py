"""A simulation experiment: the methods of 1990 applied to a stock whose truth is known."""
