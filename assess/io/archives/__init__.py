"""Other programs' input files, each turned into a study with CSV tables."""
