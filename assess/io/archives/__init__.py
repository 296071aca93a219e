"""Other programs' input files, each turned into the keys and CSV tables of a study."""
