"""Finding, changing and checking a study, and the keys that several commands share."""
