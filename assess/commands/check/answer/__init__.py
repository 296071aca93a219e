"""What a check says: its summary, and its finding on each item of the metarule."""
