"""A folder of the CSV files that frasyr reads."""
